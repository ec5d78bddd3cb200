package dev.soop.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.soop.base.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Rollback and repair, whatever has happened to the nodes and their files. */
class WayBackIT {
    private static final String APP = "service-definitions/shop/app.py";

    @RegisterExtension
    final Sandbox soop = new Sandbox();

    @BeforeEach
    void useShop() {
        soop.useShop();
        soop.demo("{nodes: {web: {count: 1}}}");
    }

    private Path web(String path) {
        return soop.node("demo", "shop-web-1").resolve(path);
    }

    private void lose(String name) throws IOException {
        Path node = soop.node("demo", name);
        for (Path run : Folders.list(node.resolve("run"))) {
            ProcessHandle supervisor = ProcessHandle.of(Long.parseLong(
                            Files.readString(run.resolve("supervisor")).split(" ")[0]))
                    .orElseThrow();
            supervisor.destroy();
            await().until(() -> soop.processes().stream().noneMatch(process -> process.contains(node.toString())));
        }
        Sandbox.delete(node);
    }

    @Test
    void rollbackWorksAfterTheOnlyNodeWithTheFilesWasReplaced() throws IOException {
        soop.write("service-definitions/shop/only-web", "one");
        soop.edit(Sandbox.SHOP, "[app.py]\n    templates", "[app.py, only-web]\n    templates");
        soop.run("deploy", "demo").ok();
        soop.version("2.0.0");
        soop.write("service-definitions/shop/only-web", "two");
        soop.run("deploy", "demo").ok();
        lose("shop-web-1");
        soop.run("deploy", "demo").ok();

        assertThat(Web.get(soop.json("rollback", "demo").url())).isEqualTo("hello from 1.0.0\n");
        assertThat(web("current/web/files/only-web")).hasContent("one");
        soop.run("destroy", "demo", "--yes").ok();
        assertThat(soop.home().resolve("deployed/local/demo")).doesNotExist();
    }

    @Test
    void rollbackNeedsNoHomeAfterARoleWasRemovedAndTheOtherNodesWereReplacedInTurn() throws IOException {
        soop.demo("{nodes: {web: {count: 2}}}");
        soop.write("service-definitions/shop/job.sh", "exec sleep 600");
        soop.edit(
                Sandbox.SHOP,
                "\nnodes:\n",
                "\n  job: {files: [job.sh], run: sh job.sh}\nnodes:\n  job: {components: [job]}\n");
        soop.run("deploy", "demo").ok();
        String old = soop.read(APP);
        soop.write(APP, old + "# 2\n");
        soop.run("deploy", "demo").ok();
        for (String node : List.of("shop-web-1", "shop-web-2", "shop-db-1")) {
            Sandbox.delete(soop.home().resolve("deployed"));
            lose(node);
            soop.run("deploy", "demo").ok();
        }
        soop.write(Sandbox.SHOP, soop.read(Sandbox.SHOP).replaceAll("  job: .*\n", ""));
        soop.run("deploy", "demo").ok();
        Sandbox.delete(soop.home().resolve("deployed"));

        soop.run("rollback", "demo").ok();
        soop.run("rollback", "demo").ok();

        assertThat(soop.node("demo", "shop-job-1").resolve("current/job/files/job.sh"))
                .hasContent("exec sleep 600");
        assertThat(web("current/web/files/app.py")).hasContent(old);
        assertThat(web("data/_spare")).doesNotExist();
    }

    @Test
    void rollbackPassesOverADamagedOutline() throws IOException {
        soop.run("deploy", "demo").ok();
        soop.version("2.0.0");
        soop.run("deploy", "demo").ok();
        for (Path outline : Folders.list(soop.node("demo", "shop-db-1").resolve("outlines"))) {
            Files.writeString(outline, "");
        }

        assertThat(Web.get(soop.json("rollback", "demo").url())).isEqualTo("hello from 1.0.0\n");
    }

    @Test
    void failedRepairLeavesTheRunningReleaseWhereItIs() throws IOException {
        Path broken = Files.createTempDirectory("soop-test").resolve("broken");
        broken.getParent().toFile().setExecutable(true, false);
        soop.hooks("{install: 'test ! -e " + broken + "'}");
        Doc before = soop.json("deploy", "demo");
        Files.writeString(web("current/web/files/page.txt"), "edited");
        Files.createFile(broken);

        soop.run("deploy", "demo").exits(1);
        assertThat(Web.get(before.url())).isEqualTo("edited");
        assertThat(soop.json("status", "demo").pids()).isEqualTo(before.pids());

        // The repair is staged, and then the deploy fails before it restarts anything.
        Sandbox.delete(broken.getParent());
        soop.run("deploy", "demo", "--set", "shop.storeMode=crash").exits(1);
        assertThat(Web.get(before.url())).isEqualTo("edited");
        assertThat(soop.run("status", "demo", "--check").exits(5).out()).contains("edited or removed");

        soop.run("deploy", "demo").ok();
        assertThat(Web.get(before.url())).isEqualTo("hello from 1.0.0\n");
        assertThat(Folders.list(web("releases/web"))).hasSize(1);
    }

    @Test
    void nodeOutsideTheLastDeployIsUnhealthyOnlyWhileItRuns() {
        List<String> extra = List.of("demo-shop-web-2 is not part of the last deploy");
        soop.hooks("{leave: 'false'}");
        soop.demo("{nodes: {web: {count: 1}}}");
        soop.run("deploy", "demo").ok();
        soop.demo("{nodes: {web: {count: 2}}}");
        soop.run("provision", "demo").ok();
        Doc idle = soop.json("status", "demo");
        assertThat(idle.all("differences.*")).isEqualTo(extra);
        assertThat(idle.one("healthy")).isEqualTo(true);

        soop.run("deploy", "demo").ok();
        soop.version("1.0.1");
        soop.demo("{nodes: {web: {count: 1}}}");
        soop.run("deploy", "demo", "--yes").exits(3);

        Doc running = soop.json("status", "demo");
        assertThat(Web.get(running.url("web-2"))).isEqualTo("hello from 1.0.0\n");
        assertThat(running.all("differences.*")).isEqualTo(extra);
        assertThat(running.one("healthy")).isEqualTo(false);
    }

    @Test
    void failedDeployDoesNotClaimToHaveBroughtBackWhatWasDown() throws IOException {
        soop.run("deploy", "demo").ok();
        ProcessHandle.of(Long.parseLong(
                        Files.readString(web("run/web/supervisor")).split(" ")[0]))
                .orElseThrow()
                .destroy();
        await().until(() -> soop.run("status", "demo").out().contains("web is stopped"));
        soop.hooks("{install: 'false'}");

        assertThat(soop.run("deploy", "demo").exits(1).err())
                .contains("not healthy", "web on demo-shop-web-1")
                .doesNotContain("is back on");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "truncate -s 100 supervise",
                "truncate -s 0 launch",
                "rm files/app.py; mkfifo files/app.py",
                "rm files/app.py; ln -s /dev/zero files/app.py",
                "rm files/app.py; mkdir files/app.py",
                "sed -i '/  launch$/d; /  supervise$/d' sums; truncate -s 100 supervise"
            })
    void damagedReleaseIsFoundAndRepaired(String damage) throws Exception {
        soop.run("deploy", "demo").ok();
        assertThat(new ProcessBuilder("sh", "-ec", damage)
                        .directory(web("current/web").toFile())
                        .start()
                        .waitFor())
                .isZero();

        assertThat(soop.json("plan", "demo").all("steps.*.action")).containsExactly("repair");
        assertThat(Web.get(soop.json("deploy", "demo").url())).isEqualTo("hello from 1.0.0\n");
        soop.run("status", "demo", "--check").ok();
    }

    @Test
    void modeThatWasChangedByHandStaysOutOfTheNextRelease() throws IOException {
        soop.run("deploy", "demo").ok();
        for (String file : List.of("files/app.py", "files/conf/token.txt", "launch")) {
            Files.setPosixFilePermissions(web("current/web/" + file), PosixFilePermissions.fromString("rwxrwxrwx"));
        }

        soop.run("deploy", "demo", "--set", "shop.greeting=hi").ok();

        assertThat(Stream.of("files/app.py", "files/conf/token.txt", "launch")
                        .map(file -> PosixFilePermissions.toString(
                                Sandbox.unchecked(() -> Files.getPosixFilePermissions(web("current/web/" + file))))))
                .containsExactly("rw-r--r--", "rw-------", "rw-r--r--");
    }

    /** That of macOS 15 prints no verdict for a file that it cannot open, so its lines are not the list's. */
    @Test
    void repairWorksWithASha256sumThatLeavesOutMissingFiles() throws IOException {
        Path tools = Files.createDirectory(soop.folder().resolve("tools"));
        Files.writeString(tools.resolve("sha256sum"), """
    #!/bin/sh
    said=$(%s "$@"); status=$?
    printf '%%s\\n' "$said" | grep -v 'FAILED open or read'
    exit $status
    """.formatted(Rigs.program("sha256sum")))
                .toFile()
                .setExecutable(true, false);
        soop.variables.put("PATH", tools + ":" + soop.variables.get("PATH"));
        soop.run("deploy", "demo").ok();
        Files.delete(web("current/web/files/app.py"));
        Files.writeString(web("current/web/files/page.txt"), "edited");

        assertThat(Web.get(soop.json("deploy", "demo").url())).isEqualTo("hello from 1.0.0\n");
    }
}
