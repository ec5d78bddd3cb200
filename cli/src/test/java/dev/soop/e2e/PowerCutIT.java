package dev.soop.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.awaitility.core.ConditionTimeoutException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIf;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * Upgrades on a booted Debian whose QEMU is killed, so that the guest loses all that it has not written to its disk.
 * The system properties soop.powercuts.runs and soop.powercuts.seed choose the long form.
 */
@EnabledIf("requested")
class PowerCutIT {
    private static final int RUNS = Integer.getInteger("soop.powercuts.runs", 2);
    private static final long SEED = Long.getLong("soop.powercuts.seed", 1);

    @RegisterExtension
    final Sandbox soop = new Sandbox();

    @RegisterExtension
    final VmRig vms = new VmRig(soop);

    private final Map<String, String> notes = new TreeMap<>();
    private final Map<String, Integer> outcomes = new TreeMap<>();
    private String url;
    private String token;

    static boolean requested() {
        return System.getProperty("soop.powercuts.runs") != null
                || !System.getenv().getOrDefault("SOOP_SLOW_TESTS", "").isEmpty();
    }

    @Test
    void afterAPowerCutAWholeReleaseRunsStatusIsTrueAndOneMoreDeployConverges() {
        vms.use(VmRig.debian(), "320m", "20m");
        Ledger.install(soop);
        soop.write("domains/demo.yaml", "environment: qemu\nservices: {ledger: {}}");
        define("0.0.0");
        url = soop.json("deploy", "demo").url();
        token = Ledger.at(url).get("token");
        assertThat(token).isNotBlank();
        define(version(0));
        long lines = soop.run("deploy", "demo", "-v").ok().all().lines().count();

        Random random = new Random(SEED);
        List<String> casualties = new ArrayList<>();
        for (int number = 1; number <= RUNS; number++) {
            Optional<Moment> moment =
                    number % 4 == 1 ? Optional.empty() : Optional.of(Moment.random(random, lines, 1000));
            String cut = "cut %d, %s"
                    .formatted(number, moment.map(any -> any + " of " + lines).orElse("just after exit 0"));
            long begun = System.nanoTime();
            try {
                String outcome = survive(number, moment);
                outcomes.merge(outcome, 1, Integer::sum);
                System.out.printf("%s: %s; survived in %.0fs%n", cut, outcome, (System.nanoTime() - begun) / 1e9);
            } catch (AssertionError | RuntimeException e) {
                casualties.add(cut + ": " + e);
                System.out.println("casualty " + cut + ": " + e);
                if (soop.run("deploy", "demo").exit() != 0) {
                    break;
                }
            }
        }
        System.out.printf(
                "power cuts: seed %d, %d cuts, %d casualties, %s%n",
                SEED,
                casualties.size()
                        + outcomes.values().stream().mapToInt(count -> count).sum(),
                casualties.size(),
                outcomes);
        assertThat(casualties).isEmpty();
    }

    private String survive(int number, Optional<Moment> moment) {
        String old = version(number - 1);
        String next = version(number);
        // Never during the deploy, where the service's sync would also save soop's files.
        String note = "before-cut-" + number;
        Ledger.at(url).store(note);
        notes.put(note, note);
        define(next);

        boolean succeeded = deployAndCut(moment);
        // This boots the VM and starts no service: what runs then, systemd has started.
        assertThat(soop.run("provision", "demo").ok().err()).contains("was stopped; starting it");
        Optional<Ledger> running = answering();

        running.ifPresent(this::assertWhole);
        String found = running.map(process -> process.get("version")).orElse("nothing");
        assertThat(found).as("what runs").isIn(succeeded ? List.of(next) : List.of(old, next, "nothing"));
        assertTruthful(soop.json("status", "demo"), running, succeeded);

        Doc mended = soop.json("deploy", "demo");
        Ledger converged = Ledger.at(url);
        assertThat(converged.get("version")).isEqualTo(next);
        assertWhole(converged);
        assertTruthful(mended, Optional.of(converged), true);
        return (succeeded ? "exit 0, " : "unfinished, ")
                + (running.isEmpty() ? "nothing" : found.equals(next) ? "the new release" : "the old release") + " ran";
    }

    /** Whether soop exited 0. */
    private boolean deployAndCut(Optional<Moment> moment) {
        // Found beforehand, so that the cut comes at once.
        List<ProcessHandle> qemu = vms.processes();
        assertThat(qemu).isNotEmpty();
        Spawned deploy = soop.spawn("deploy", "demo", "-v");
        moment.ifPresentOrElse(
                any -> any.awaitIn(deploy::printed, () -> !deploy.process().isAlive()),
                () -> deploy.result().ok());
        qemu.forEach(ProcessHandle::destroyForcibly);
        vms.cutPower();
        // Time to claim a success, but not to wait for the VM's return.
        Sandbox.unchecked(() -> deploy.process().waitFor(3, TimeUnit.SECONDS));
        deploy.kill();
        assertThat(deploy.printed()).doesNotContain("soop has a bug");
        return deploy.result().exit() == 0;
    }

    /** The boot has ended, so a service that systemd started needs only moments more. */
    private Optional<Ledger> answering() {
        try {
            return await().atMost(Duration.ofSeconds(45))
                    .pollInterval(Duration.ofMillis(500))
                    .ignoreException(UncheckedIOException.class)
                    .until(() -> Optional.of(Ledger.at(url)), Optional::isPresent);
        } catch (ConditionTimeoutException e) {
            return Optional.empty();
        }
    }

    private void assertWhole(Ledger process) {
        String version = process.get("version");
        assertThat(process.files())
                .as("the files of %s", version)
                .isEqualTo(Map.of(
                        "payload.txt", payload(version),
                        "installed.txt", payload(version),
                        "rendered.txt", version + " " + token));
        assertThat(process.get("token")).isEqualTo(token);
        assertThat(process.notes()).isEqualTo(notes);
    }

    private static void assertTruthful(Doc status, Optional<Ledger> running, boolean finished) {
        Doc node = status.node("web-1");
        String context = status.toString();
        if (running.isEmpty()) {
            assertThat(status.one("healthy")).as(context).isEqualTo(false);
            return;
        }
        String label = running.get().get("version") + "+";
        assertThat(node.text("version")).as(context).startsWith(label);
        assertThat(node.text("components.0.state")).as(context).isEqualTo("running");
        assertThat(node.text("components.0.pid"))
                .as(context)
                .isEqualTo(running.get().get("pid"));
        if (finished) {
            assertThat(status.one("healthy")).as(context).isEqualTo(true);
            assertThat(status.all("differences.*")).as(context).isEmpty();
        }
        if (status.one("healthy").equals(true)) {
            assertThat(status.text("services.0.version")).as(context).startsWith(label);
        }
    }

    private void define(String version) {
        String file = Ledger.FOLDER + "service.yaml";
        soop.write(file, soop.read(file).replaceFirst("(?m)^version: .*$", "version: " + version));
        soop.write(Ledger.FOLDER + "payload.txt", payload(version) + "\n");
    }

    private static String version(int number) {
        return "1." + number + ".0";
    }

    /** More than one block of the disk. */
    private static String payload(String version) {
        return (version + ";").repeat(1000);
    }
}
