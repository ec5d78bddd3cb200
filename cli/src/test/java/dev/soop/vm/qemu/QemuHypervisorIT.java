package dev.soop.vm.qemu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.soop.base.Caller;
import dev.soop.e2e.Rigs;
import dev.soop.e2e.VmRig;
import dev.soop.vm.Hypervisor;
import dev.soop.vm.Hypervisor.Forward;
import dev.soop.vm.Hypervisor.Name;
import dev.soop.vm.StoredImage;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Real QEMU, with guests that have no operating system. */
class QemuHypervisorIT {
    private static final Name ONE = new Name("demo", "demo-shop-web-1");

    @TempDir
    Path root;

    private Path environment;
    private StoredImage image;
    private Hypervisor qemu;

    @BeforeEach
    void open() {
        environment =
                root.resolve("commas, and = too long for a socket ".repeat(3).strip());
        image = VmRig.store(VmRig.diskThatSays("booted\n", root.resolve("disk")), root.resolve("a,store"));
        qemu = new QemuHypervisor(Caller.current(), environment);
    }

    @AfterEach
    void destroyLeavesNoProcess() {
        for (String domain : qemu == null ? List.<String>of() : List.of("demo", "other")) {
            qemu.list(domain).forEach(vm -> qemu.destroy(vm.name()));
            qemu.cleanUp(domain);
        }
        assertThat(VmRig.processesBelow(root)).isEmpty();
    }

    @Test
    void vmBootsForwardsResumesFromASnapshotAndOutlivesItsHub() throws IOException {
        create(ONE);
        qemu.label(ONE, "{}");
        assertThat(qemu.list("demo")).containsExactly(new Hypervisor.Vm(ONE, false, "{}"));
        try (ServerSocket other = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            assertThatThrownBy(() -> qemu.start(ONE, List.of(new Forward(other.getLocalPort(), 22))))
                    .isInstanceOf(Hypervisor.PortTaken.class);
        }
        // Port 0 is any free one.
        qemu.start(ONE, List.of(new Forward(0, 80)));
        assertThat(monitor("info usernet")).containsPattern("127.0.0.1 +\\d+ +10.213.7.15 +80");
        qemu.start(ONE, List.of());
        assertThat(monitor("info usernet")).doesNotContain("HOST_FORWARD");
        awaitBoot();

        qemu.snapshot(ONE, "1");
        qemu.stop(ONE);
        assertThatThrownBy(() -> qemu.restore(ONE, "2")).hasMessageContaining("no such snapshot");
        qemu.restore(ONE, "1");
        qemu.start(ONE, List.of());
        assertThat(monitor("info registers")).as("halted as it was saved").contains("HLT=1");
        assertThat(console()).as("it did not boot again").isEmptyFile();

        monitor("stop");
        assertThat(qemu.list("demo").get(0).running()).isFalse();
        qemu.start(ONE, List.of());
        qemu.cleanUp("demo");
        assertThat(qemu.list("demo").get(0).running()).isFalse();
        qemu.start(ONE, List.of());
        assertThat(qemu.list("demo").get(0).running()).isTrue();

        qemu.deleteSnapshot(ONE, "1");
        qemu.deleteSnapshot(ONE, "1");
        assertThat(monitor("info snapshots")).doesNotContain("soop-1");
    }

    @Test
    void snapshotWhoseMemoryNoLongerLoadsBootsFromItsDisk() throws IOException {
        create(ONE);
        qemu.start(ONE, List.of());
        awaitBoot();
        qemu.snapshot(ONE, "old");
        qemu.stop(ONE);
        Path hardware = ONE.folder(environment).resolve("hardware.json");
        Files.writeString(
                hardware, Files.readString(hardware).replace("\"memoryMegabytes\":16", "\"memoryMegabytes\":32"));

        qemu.restore(ONE, "old");
        qemu.start(ONE, List.of());

        awaitBoot();
    }

    @Test
    void processThatHasTheNumberOfADeadVmIsLeftAlone() throws IOException {
        create(ONE);
        Process stranger = new ProcessBuilder("sleep", "600").start();
        try {
            Files.writeString(ONE.folder(environment).resolve("vm.pid"), stranger.pid() + "\n");
            qemu.destroy(ONE);
            assertThat(stranger.isAlive()).isTrue();
        } finally {
            stranger.destroy();
        }
    }

    @Test
    void frameReachesEveryOtherNodeOfItsDomainAndNoneOfAnother() throws IOException {
        List<String> line = new ArrayList<>(List.of(Rigs.program("python3").toString(), "-c", """
                import re, socket, sys
                ends = []
                for netdev in sys.argv[1:]:
                    local, remote = re.findall("path=([^,]*)", netdev)
                    ends.append(socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM))
                    ends[-1].bind(local)
                    ends[-1].connect(remote)
                    ends[-1].settimeout(120)
                a, b, c, other_a, other_b = ends
                a.send(b"demo".ljust(60))
                print(b.recv(99).strip().decode(), c.recv(99).strip().decode())
                other_a.send(b"other".ljust(60))
                print(other_b.recv(99).strip().decode())
                """));
        Qemu programs = new Qemu(Caller.current());
        for (String domain : List.of("demo", "other")) {
            NetworkHub hub = new NetworkHub(programs, Files.createDirectories(environment.resolve(domain)));
            List<String> nodes = domain.equals("demo") ? List.of("a", "b", "c") : List.of("a", "b");
            hub.serve(nodes.subList(0, 1));
            hub.serve(nodes);
            for (String node : nodes) {
                line.add(hub.netdev("id", node));
            }
        }

        assertThat(programs.run(line)).isEqualTo("demo demo\nother\n");
    }

    private void create(Name name) throws IOException {
        Path folder = Files.createDirectories(name.folder(environment));
        Path seed = Files.write(folder.resolve("seed.iso"), new byte[2048]);
        qemu.create(new Hypervisor.Spec(
                name, image, 1, 16, seed, console(), "10.213.7.0/24", "52:54:00:d5:07:01", "52:54:00:d5:07:02", false));
    }

    private Path console() {
        return ONE.folder(environment).resolve("console.log");
    }

    private void awaitBoot() {
        await().atMost(Duration.ofMinutes(2))
                .until(() -> Files.readString(console()).contains("booted\n"));
    }

    private String monitor(String command) throws IOException {
        try (Qmp qmp = Qmp.connect(ONE.folder(environment).resolve("vm.qmp"), Duration.ofMinutes(1))) {
            return qmp.human(command);
        }
    }
}
