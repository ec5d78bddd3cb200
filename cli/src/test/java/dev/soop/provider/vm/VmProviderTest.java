package dev.soop.provider.vm;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.soop.base.Json;
import dev.soop.base.Parallel;
import dev.soop.definition.NodeId;
import dev.soop.definition.SshSettings;
import dev.soop.definition.VmSettings;
import dev.soop.e2e.Rigs;
import dev.soop.e2e.Sandbox;
import dev.soop.node.Machine;
import dev.soop.node.Node;
import dev.soop.node.Operator;
import dev.soop.provider.Provider;
import dev.soop.provider.Provider.Opening;
import dev.soop.provider.Provider.Order;
import dev.soop.provider.Snapshots.Part;
import dev.soop.vm.Hypervisor;
import dev.soop.vm.Hypervisor.Forward;
import dev.soop.vm.ImageDraft;
import dev.soop.vm.ImageHardware;
import dev.soop.vm.ImageKind;
import dev.soop.vm.ImageStore;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class VmProviderTest {
    private static final Order WEB = order(1);

    @TempDir
    Path root;

    private final FakeHypervisor fake = new FakeHypervisor();
    private final List<String> warnings = new CopyOnWriteArrayList<>();
    private Duration bootTimeout = Duration.ofMinutes(2);

    @BeforeEach
    void storeAnImage() throws IOException {
        try (ImageDraft draft = store().draft("base")) {
            Files.writeString(draft.file(ImageKind.QCOW2), "disk");
            draft.publish("base", ImageHardware.PLAIN, 4);
        }
    }

    @Test
    void eachVmGetsAnAddressAndKeysOfItsOwn() throws IOException {
        List<Machine> machines = run().create(List.of(WEB, order(2)));

        assertThat(machines).extracting(Machine::address).containsExactly("10.213.1.15", "10.213.2.15");
        assertThat(run().find("demo").machines()).isEqualTo(machines).doesNotHaveDuplicates();
        assertThat(run().list().domains()).isEqualTo(Map.of("demo", run().find("demo")));
        Hypervisor.Spec spec = fake.vms.get(Label.name(WEB.id())).spec;
        assertThat(new String(Files.readAllBytes(spec.seed()), UTF_8))
                .contains(label().hostKey(), "10.213.1.15/16", spec.privateMac(), "\"hostname\":\"demo-shop-web-1\"");
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(root.resolve("vms"))))
                .isEqualTo("rwx------");
        assertThatThrownBy(() -> store().remove("base")).hasMessageContaining("demo-shop-web-2");

        run().destroy(machines.get(0));
        assertThat(run().create(List.of(order(3))).get(0).address()).isEqualTo("10.213.1.15");
    }

    @Test
    void twoFirstDeploysAtOnceGetTheSameVms() {
        List<List<Machine>> found = Parallel.map(List.of(run(), run()), run -> run.create(List.of(WEB, order(2))));

        assertThat(found.get(0)).isEqualTo(found.get(1));
        assertThat(fake.made).hasValue(2);
    }

    @Test
    void runWaitsForAnotherProcessThatChangesTheDomain() throws Exception {
        Path lock = Files.createDirectories(root.resolve("vms")).resolve("demo.lock");
        String hold =
                "import fcntl, sys; f = open(sys.argv[1], 'a'); fcntl.lockf(f, fcntl.LOCK_EX); print(flush=True); input()";
        Process other = new ProcessBuilder(Rigs.program("python3").toString(), "-c", hold, lock.toString()).start();
        try {
            assertThat(other.getInputStream().read()).isEqualTo('\n');
            Future<List<Machine>> mine = Parallel.start(() -> run().create(List.of(WEB)));
            await().atMost(Duration.ofMinutes(1))
                    .until(() -> warnings.toString().contains("waiting for another run"));
            assertThat(fake.vms).isEmpty();

            other.destroyForcibly();
            assertThat(mine.get(1, TimeUnit.MINUTES)).hasSize(1);
        } finally {
            other.destroyForcibly();
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void runThatIsKilledAtAnyPointIsFinishedOrRemovedByTheNext(boolean destroy) {
        killedAtEveryPoint(() -> {}, () -> run().create(List.of(WEB)), () -> {
            if (!destroy) {
                run().wake("demo");
                assertThat(run().create(List.of(WEB)))
                        .isEqualTo(run().find("demo").machines());
                assertThat(fake.only().steps).contains("await");
                assertThat(fake.only().forwards).isEqualTo(label().allForwards());
            }
        });
    }

    @Test
    void restoreThatIsKilledAtAnyPointLeavesNoOldLockOrClock() {
        Part part = new Part("one", WEB.id(), 1, Instant.EPOCH, "one");
        Runnable prepare = () -> {
            run().snapshots().take(part, new Node(run().create(List.of(WEB)).get(0)));
            assertThat(fake.only().steps).containsSubsequence("flush", "clock");
        };
        killedAtEveryPoint(prepare, () -> run().snapshots().restore(part, null), () -> {
            run().wake("demo");
            assertThat(run().find("demo").machines()).hasSize(1);
            assertThat(run().snapshots().list("demo", List.of())).containsExactly(part);
            // The fake forgets its steps at a restore.
            if (!fake.only().steps.contains("await")) {
                assertThat(fake.only().steps).containsSubsequence("unlock", "clock");
            }
            run().snapshots().delete(part, null);
            assertThat(run().snapshots().list("demo", List.of())).isEmpty();
            assertThat(fake.only().snapshots).isEmpty();
        });
    }

    @Test
    void publicPortsFollowTheDeployAndShowOnMachinesFoundBefore() {
        Provider run = run();
        Machine machine = run.create(List.of(WEB)).get(0);
        run.admit("demo", Set.of(open(80), new Opening("vm", 27017, "192.0.2.1")), false);
        String endpoint = machine.publicEndpoint(80);
        run.admit("demo", Set.of(open(443)), false);

        assertThat(fake.only().forwards).extracting(Forward::guest).containsExactly(22, 80, 443);
        assertThat(endpoint)
                .isEqualTo("127.0.0.1:" + fake.only().forwards.get(1).host());
        run().admit("demo", Set.of(open(80)), true);
        assertThat(fake.only().forwards).extracting(Forward::guest).containsExactly(22, 80);
        assertThat(run().find("demo").machines().get(0).publicEndpoint(80)).isEqualTo(endpoint);
        assertThat(fake.only().steps).endsWith("flush");
    }

    @Test
    void stoppedVmIsWokenAndAPortThatWasTakenMeanwhileMoves() throws IOException {
        run().create(List.of(WEB));
        fake.only().running = false;
        assertThat(run().find("demo").stopped()).containsExactly(WEB.id());

        try (ServerSocket other = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            fake.only().label = Json.line(label().forwarding(List.of(new Forward(other.getLocalPort(), 22))));
            run().wake("demo");

            assertThat(label().sshPort()).isNotEqualTo(other.getLocalPort());
            assertThat(warnings).singleElement().asString().contains("has taken port " + other.getLocalPort());
        }
        assertThat(fake.only().forwards).isEqualTo(label().allForwards());
        assertThat(run().find("demo").stopped()).isEmpty();
        assertThat(fake.made).hasValue(1);
    }

    @Test
    void portThatIsTakenAtTheLastMomentIsChosenAgain() {
        AtomicInteger refused = new AtomicInteger();
        fake.onStart = guest -> {
            if (refused.compareAndSet(0, guest.forwards.get(0).host())) {
                throw new Hypervisor.PortTaken(refused.get());
            }
        };
        run().create(List.of(WEB));

        assertThat(label().sshPort())
                .isNotEqualTo(refused.get())
                .isEqualTo(fake.only().forwards.get(0).host());
    }

    @ParameterizedTest
    @CsvSource({"silent, was not ready after 0s", "dead, stopped before it was ready", "broken, cloud-init failed"})
    void failedFirstBootShowsTheConsoleAndLeavesNoVm(String fault, String message) {
        bootTimeout = fault.equals("silent") ? Duration.ofMillis(1) : bootTimeout;
        fake.answering = !fault.equals("silent");
        fake.status = 70;
        fake.onStart = guest -> {
            guest.running = !fault.equals("dead");
            Sandbox.unchecked(() -> Files.writeString(
                    guest.spec.console(), "early\n" + "noise\r\n".repeat(99) + "\033[1;31mKernel\7 panic\033[0m\r\n"));
        };

        assertThatThrownBy(() -> run().create(List.of(WEB)))
                .hasMessageContainingAll(message, "Kernel panic", "was removed")
                .hasMessageNotContainingAny("early", "\033");
        assertThat(fake.vms).isEmpty();
        assertThat(root.resolve("vms/demo")).isEmptyDirectory();
    }

    @Test
    void usedVmThatDoesNotComeUpIsKeptAndCanStillBeRestored() {
        run().create(List.of(WEB));
        fake.only().running = false;
        fake.answering = false;
        bootTimeout = Duration.ofMillis(1);

        assertThatThrownBy(() -> run().wake("demo")).hasMessageContaining("is kept, with its data");
        assertThat(run().find("demo").machines()).hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"{\"format\":2}", "{\"format\":1}", "{\"form", "[]"})
    void vmWithAnUnreadableLabelIsNamedAndNotReplaced(String label) {
        run().create(List.of(WEB));
        fake.only().label = label;

        assertThatThrownBy(() -> run().create(List.of(WEB))).hasMessageContaining("demo-shop-web-1 is damaged");
        assertThat(fake.only().label).isEqualTo(label);
    }

    @Test
    void planAndDeployNameAMissingImageBeforeAnythingIsMade() {
        store().remove("base");

        assertThatThrownBy(() -> run().alsoCreates(List.of(WEB))).hasMessageContaining("soop image build base");
        assertThatThrownBy(() -> run().create(List.of(WEB))).hasMessageContaining("soop image build base");
        assertThat(root.resolve("vms")).doesNotExist();
    }

    private void killedAtEveryPoint(Runnable prepare, Runnable work, Runnable check) {
        int point = 0;
        for (boolean killed = true; killed; point++) {
            prepare.run();
            fake.lifetime.set(point);
            try {
                work.run();
                killed = false;
            } catch (FakeHypervisor.Killed e) {
                // That is the point.
            }
            fake.lifetime.set(Integer.MAX_VALUE);
            check.run();
            run().cleanUp("demo");
            assertThat(fake.vms).isEmpty();
            assertThat(root.resolve("vms")).isEmptyDirectory();
        }
        assertThat(point).isGreaterThan(4);
    }

    /** A new run of soop, which remembers nothing. */
    private Provider run() {
        Operator operator = new Operator.Absent(warnings::add);
        SshSettings ssh =
                new SshSettings(new SshSettings.Access(null, null, null, null), null, null, true, bootTimeout);
        VmSettings settings = new VmSettings(
                "qemu", "base", Map.of("small", new VmSettings.Size(1, 64)), ssh, List.of(), false, bootTimeout);
        return new VmProvider(settings, store(), new VmRegistry(fake, root.resolve("vms"), operator), fake, operator);
    }

    private ImageStore store() {
        return new ImageStore(root.resolve("images"));
    }

    private Label label() {
        return Label.parse(fake.list("demo").stream()
                .filter(vm -> vm.name().equals(Label.name(WEB.id())))
                .findFirst()
                .orElseThrow());
    }

    private static Order order(int index) {
        return new Order(new NodeId("demo", "shop", "web", index), "small", List.of());
    }

    private static Opening open(int port) {
        return new Opening("vm", port, null);
    }
}
