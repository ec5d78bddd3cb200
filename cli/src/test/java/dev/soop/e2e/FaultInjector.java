package dev.soop.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.soop.base.Caller;
import dev.soop.base.Parallel;
import dev.soop.command.InProcess;
import dev.soop.node.Script;
import java.io.ByteArrayOutputStream;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;

/** Runs a deploy, and makes a run's fault happen to it. */
record FaultInjector(Sandbox soop, SshHosts hosts) {
    private static final String ENVIRONMENT = "environments/hosts.yaml";

    /** Runs a step of fault-host.sh. */
    String on(SshHosts.Host host, String... arguments) {
        return hosts.sh(
                host,
                Script.named(FaultInjector.class, "fault-host")
                        .with(List.of(arguments))
                        .text());
    }

    static String script(String name) {
        return Script.named(FaultInjector.class, name).text();
    }

    Result deploy(FaultRun run, SshHosts.Host victim) {
        String[] line = {"deploy", "demo", "-v", "--set", "shop.storeMode=" + (run.doomed() ? "doomed" : "well")};
        return switch (run.fault()) {
            case KILL_SOOP -> killed(run, line);
            case CUT_CONNECTION -> disturbed(run, line, () -> hosts.cut(victim));
            case KILL_NODE -> withHostKilled(run, line, victim);
            case FILL_DISK -> disturbed(run, line, () -> on(victim, "fill"));
            case KILL_HOOK -> withHookKilled(run, line, victim).exits(1);
            case SOOP_CLOCK -> withWrongClock(run, line).exits(run.doomed() ? 1 : 0);
            case NODE_CLOCK -> withWrongClockOn(victim, run, line).exits(run.doomed() ? 1 : 0);
        };
    }

    /** Makes room on the disk, and disarms hooks. A node's clock stays wrong. */
    void mend(FaultRun run, SshHosts.Host victim) {
        if (run.fault() == FaultRun.Fault.FILL_DISK || run.fault() == FaultRun.Fault.KILL_HOOK) {
            Parallel.each(hit(run, victim), host -> on(host, "mend"));
        }
    }

    private Result killed(FaultRun run, String[] line) {
        Spawned process = soop.spawn(line);
        run.moment().awaitIn(process::printed, () -> !process.process().isAlive());
        process.kill();
        return process.result();
    }

    private Result disturbed(FaultRun run, String[] line, Runnable fault) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        Future<Integer> exit =
                Parallel.start(() -> InProcess.run(new Caller(soop.variables, soop.workspace()), null, out, out, line));
        run.moment().awaitIn(() -> out.toString(UTF_8), exit::isDone);
        fault.run();
        int code = Sandbox.unchecked(() -> exit.get(5, TimeUnit.MINUTES));
        return new Result(code, out.toString(UTF_8), "");
    }

    /** soop tries the dead host several times, which would take most of the test's time. */
    private Result withHostKilled(FaultRun run, String[] line, SshHosts.Host victim) {
        String patient = soop.read(ENVIRONMENT);
        soop.edit(ENVIRONMENT, "timeout: 6s", "timeout: 2s");
        try {
            return disturbed(run, line, () -> hosts.kill(victim));
        } finally {
            soop.write(ENVIRONMENT, patient);
        }
    }

    private Result withWrongClockOn(SshHosts.Host victim, FaultRun run, String[] line) {
        on(victim, "jump", String.valueOf(run.hoursOff() * 3600), script("fault-date"));
        return soop.run(line);
    }

    private Result withHookKilled(FaultRun run, String[] line, SshHosts.Host victim) {
        Parallel.each(hit(run, victim), host -> on(host, "arm", run.hook()));
        return soop.run(line);
    }

    /** soop chooses the node that migrates. */
    private List<SshHosts.Host> hit(FaultRun run, SshHosts.Host victim) {
        return run.fault() == FaultRun.Fault.KILL_HOOK && run.hook().equals("migrate") ? hosts.all() : List.of(victim);
    }

    private Result withWrongClock(FaultRun run, String[] line) {
        List<String> command = new ArrayList<>(List.of(
                Rigs.program("faketime").toString(),
                "-m",
                "--exclude-monotonic",
                "-f",
                "%+dh".formatted(run.hoursOff())));
        command.addAll(Sandbox.java());
        command.addAll(List.of(line));
        Map<String, String> variables = new HashMap<>(soop.variables);
        // With it, the JVM's timed waits end at once.
        variables.put("FAKETIME_FORCE_MONOTONIC_FIX", "0");
        Result result = Spawned.start(
                        command, variables, soop.workspace(), soop.folder().resolve("clock"))
                .result();
        Doc entry = soop.json("history", "demo").all("history.*").stream()
                .map(Doc::new)
                .filter(any -> any.text("version").startsWith(run.version()))
                .findFirst()
                .orElseThrow();
        assertThat(Instant.parse(entry.text("time")))
                .as("the time by soop's clock, after %s", result.all())
                .isCloseTo(Instant.now().plus(run.hoursOff(), ChronoUnit.HOURS), within(30, ChronoUnit.MINUTES));
        return result;
    }
}
