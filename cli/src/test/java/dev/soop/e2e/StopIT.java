package dev.soop.e2e;

import static dev.soop.e2e.OneComponent.define;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Stop means stop, and says how it went. */
class StopIT {
    private static final String KILLED = "app did not stop within its stopTimeout of 1s, and was killed";

    @RegisterExtension
    final Sandbox soop = new Sandbox();

    /** Nothing but this argument tells the daemons of this test from other processes. */
    private final String seconds = "300." + ThreadLocalRandom.current().nextInt(1_000_000, 9_999_999);

    private final String daemon = "(setsid env -i sleep " + seconds + " &)";

    @Test
    void daemonsOfTheServiceAndOfItsHooksEndWithTheirOwnNodeOnly() {
        define(
                soop,
                "run: '%1$s; sleep 900', hooks: {install: '%1$s', migrate: '%1$s', drain: '%1$s'}".formatted(daemon));
        soop.run("deploy", "demo", "--id", "other").ok();
        List<Long> others = daemons();
        assertThat(others).hasSize(3);
        soop.write("domains/demo.yaml", "{environment: local, services: {one: {nodes: {app: {count: 2}}}}}");
        soop.run("deploy", "demo").ok();
        assertThat(daemons()).hasSize(8);

        soop.write("domains/demo.yaml", "{environment: local, services: {one: {}}}");
        soop.run("deploy", "demo", "--yes").ok();
        assertThat(daemons()).hasSize(6);

        soop.run("destroy", "demo", "--yes").ok();
        assertThat(daemons()).isEqualTo(others);
    }

    @Test
    void daemonOfAHookOutlivesASnapshotButNotItsComponent() {
        define(soop, "run: sleep 900, hooks: {install: '" + daemon + "'}");
        soop.run("deploy", "demo").ok();
        soop.run("snapshot", "demo", "one").ok();
        assertThat(daemons()).hasSize(1);

        soop.edit(
                OneComponent.FOLDER + "service.yaml", "[app]}}\ncomponents:\n  app:", "[next]}}\ncomponents:\n  next:");
        soop.edit(OneComponent.FOLDER + "service.yaml", daemon, "true");
        soop.run("deploy", "demo").ok();
        assertThat(daemons()).isEmpty();
    }

    @Test
    void daemonOfAFailedInstallHookEndsWithTheNode() {
        define(soop, "run: sleep 900, hooks: {install: '" + daemon + "; false'}");
        soop.run("deploy", "demo").exits(1);

        soop.run("destroy", "demo", "--yes").ok();

        assertThat(daemons()).isEmpty();
    }

    @Test
    void everyCommandThatHasToKillSaysSo() {
        String stubborn = "stopTimeout: 1s, run: 'trap \"\" TERM; sleep 90%d'";
        define(soop, stubborn.formatted(0));
        assertThat(soop.run("deploy", "demo").ok().err()).doesNotContain("killed");
        define(soop, stubborn.formatted(1));

        assertThat(soop.run("deploy", "demo").ok().err()).contains(KILLED);
        assertThat(soop.run("rollback", "demo").ok().err()).contains(KILLED);
        assertThat(soop.run("snapshot", "demo", "one").ok().err()).containsOnlyOnce(KILLED);
        assertThat(soop.run("destroy", "demo", "--yes").ok().err()).contains(KILLED);
    }

    @Test
    void stopSignalIsThatOfTheRunningReleaseAndTheDefaultChangesNothing() throws IOException {
        soop.write(OneComponent.FOLDER + "app.sh", """
                for signal in TERM INT QUIT; do trap "echo $signal >>\\"\\$DATA/heard\\"; exit" $signal; done
                touch "$SOOP_STATE/up"
                while :; do sleep 0.1; done
                """);
        String app =
                "files: [app.sh], env: {DATA: '{{paths.data}}'}, run: sh app.sh, ready: {exec: 'test -e \"$SOOP_STATE/up\"'}";
        define(soop, app);
        Doc before = soop.json("deploy", "demo");
        define(soop, app + ", stopSignal: SIGTERM");
        assertThat(soop.json("deploy", "demo").pids()).isEqualTo(before.pids());

        for (String signal : List.of("QUIT", "INT", "TERM")) {
            define(soop, app + ", stopSignal: " + signal);
            assertThat(soop.run("deploy", "demo").ok().err()).doesNotContain("killed");
        }

        assertThat(Files.readAllLines(soop.node("demo", "one-app-1").resolve("data/app/heard")))
                .containsExactly("TERM", "QUIT", "INT");
    }

    @Test
    void serviceAndHooksStartWithNoSignalIgnoredOrBlocked() throws IOException {
        define(soop, "run: sleep 900, hooks: {install: 'exec cat /proc/self/status >status'}");
        long pid = soop.json("deploy", "demo").pid("app-1");

        for (Path status : List.of(
                Path.of("/proc/" + pid + "/status"),
                soop.node("demo", "one-app-1").resolve("current/app/files/status"))) {
            // glibc keeps 32 and 33 to itself.
            assertThat(Files.readString(status)).containsPattern("SigBlk:\\s0{16}\nSigIgn:\\s0{7}[01][08]0{7}\n");
        }
    }

    private List<Long> daemons() {
        return ProcessHandle.allProcesses()
                .filter(process -> process.info().commandLine().orElse("").endsWith("sleep " + seconds))
                .map(ProcessHandle::pid)
                .sorted()
                .toList();
    }
}
