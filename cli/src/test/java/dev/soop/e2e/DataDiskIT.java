package dev.soop.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.node.Script;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A data folder that an operator has put on another disk. */
class DataDiskIT {
    @RegisterExtension
    static final SshHosts HOSTS = new SshHosts(SshHosts.FULL, 2);

    @RegisterExtension
    final Sandbox soop = new Sandbox();

    private SshHosts.Host host;

    /** A shell as root, where the node's files are. */
    private String sh(String environment, String command) throws Exception {
        String pid = environment.equals("local")
                ? String.valueOf(ProcessHandle.current().pid())
                : String.valueOf(
                        host.container().getCurrentContainerInfo().getState().getPidLong());
        Process shell = new ProcessBuilder(
                        Rigs.program("nsenter").toString(), "-t", pid, "-m", "-p", "sh", "-ec", command)
                .redirectErrorStream(true)
                .start();
        String output = new String(shell.getInputStream().readAllBytes(), UTF_8).strip();
        assertThat(shell.waitFor()).as(output).isZero();
        return output;
    }

    @ParameterizedTest
    @CsvSource({"local, mount", "hosts, mount", "hosts, link", "hosts, mount of data"})
    void snapshotRestoreAndDestroyWorkOnWhatIsInTheFolder(String environment, String how) throws Exception {
        Rigs.require(System.getProperty("user.name").equals("root"), "root, to mount a disk");
        soop.useShop();
        HOSTS.install(soop);
        soop.environment(environment);
        soop.demo("{nodes: {web: {count: 1}}}");
        String url = soop.json("deploy", "demo").url();
        host = environment.equals("local") ? null : HOSTS.of("demo-shop-db-1");
        String data =
                Script.quote((host == null ? soop.node("demo", "shop-db-1").toString() : SshHosts.ROOT) + "/data");
        String disk =
                switch (how) {
                    case "mount" -> data + "/store";
                    case "link" -> "/mnt";
                    default -> data;
                };
        sh(
                environment,
                "owner=$(stat -c %u:%g DATA/store); mount -t tmpfs -o mode=755 disk DISK; mkdir -m 700 DISK/lost+found; LINK; mkdir -p DATA/store/; chown $owner DATA/store/"
                        .replace("LINK", how.equals("link") ? "rmdir DATA/store; ln -s /mnt DATA/store" : ":")
                        .replace("DISK", disk)
                        .replace("DATA", data));
        try {
            Web.put(url + "/notes/.x", "then");
            soop.run("snapshot", "demo").ok();
            Web.put(url + "/notes/.x", "later");
            Web.put(url + "/notes/y", "later");

            soop.run("restore", "demo", "--yes").ok();
            assertThat(Web.get(url + "/notes/.x")).isEqualTo("then");
            assertThat(Web.send("GET", url + "/notes/y", null).statusCode()).isEqualTo(404);
            Web.put(url + "/notes/z", "on the disk");
            assertThat(sh(environment, "find " + disk + " -type f").lines().map(path -> path.replaceFirst(".*/", "")))
                    .containsExactlyInAnyOrder(".x", "z");

            soop.run("destroy", "demo", "--yes").ok();
            assertThat(sh(environment, "ls -A " + disk)).isEqualTo("lost+found");
            assertThat(soop.json("status", "demo").all("services.*")).isEmpty();
            Web.put(soop.json("deploy", "demo").url() + "/notes/x", "a new start");
            soop.run("destroy", "demo", "--yes").ok();
        } finally {
            sh(environment, "umount -l " + disk);
        }
    }
}
