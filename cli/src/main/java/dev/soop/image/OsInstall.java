package dev.soop.image;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.base.Caller;
import dev.soop.base.Failure;
import dev.soop.base.Parallel;
import dev.soop.definition.BootKeys;
import dev.soop.definition.Placeholders;
import dev.soop.definition.SshSettings;
import dev.soop.node.Call;
import dev.soop.node.Node;
import dev.soop.node.Operator;
import dev.soop.node.Script;
import dev.soop.node.Transport;
import dev.soop.node.ssh.Login;
import dev.soop.node.ssh.Ssh;
import dev.soop.node.ssh.SshException;
import dev.soop.node.ssh.SshKey;
import dev.soop.vm.BuildMachine;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** Takes a machine from power on to power off: boot keys, the installer, scripts and sealing. */
final class OsInstall {
    private static final Duration BETWEEN_TRIES = Duration.ofSeconds(3);
    private static final Duration BETWEEN_CHECKS = Duration.ofMillis(500);
    /** A guest that is busy installing can be silent for long. */
    private static final Duration SILENCE = Duration.ofSeconds(90);

    private final Order order;
    private final BuildMachine machine;
    private final BuildLog log;
    private String doing = "";
    private String hint = "";

    OsInstall(Order order, BuildMachine machine, BuildLog log) {
        this.order = order;
        this.machine = machine;
        this.log = log;
    }

    /** @param keyFile holds the private half of the login */
    void run(Caller caller, SshKey hostKey, Path keyFile) {
        SshSettings settings =
                new SshSettings(new SshSettings.Access(null, null, null, null), null, null, true, SILENCE);
        Login login = new Login(
                BuildCredentials.USER,
                "127.0.0.1",
                machine.sshPort(),
                new Login.Keys(List.of(keyFile), true, null),
                new Login.Pinned(List.of(hostKey)),
                null,
                null);
        typeBootKeys();
        try (Ssh ssh = new Ssh(caller, settings, new Operator.Absent(log::warn))) {
            Transport transport = ssh.transport(login);
            awaitLogin(transport);
            machine.guestTools().ifPresent(script -> run(transport, "installing the guest tools", script));
            order.image().scripts().forEach(script -> run(transport, "running " + script.name(), script.text()));
            begin("removing host keys, machine id and build login");
            call(
                    transport,
                    Script.named(OsInstall.class, "seal").with(List.of(BuildCredentials.USER)),
                    Call.Payload.NONE);
        }
        begin("powering off");
        while (machine.running()) {
            Parallel.pause(BETWEEN_CHECKS);
        }
    }

    /** What it was doing, for the message about a timeout. */
    String state() {
        return doing + "." + hint;
    }

    private void typeBootKeys() {
        begin("typing the boot keys");
        for (BootKeys.Step step : order.image().boot()) {
            if (step instanceof BootKeys.Wait wait) {
                Parallel.pause(wait.time());
            } else if (step instanceof BootKeys.Press press) {
                machine.type(List.of(UsKeyboard.press(press)));
            } else if (step instanceof BootKeys.Type type) {
                machine.type(UsKeyboard.type(Placeholders.fill(type.text(), order.values())));
            }
        }
    }

    /** An installer may run an sshd of its own, so another host key is no reason to give up. It is never trusted. */
    private void awaitLogin(Transport transport) {
        begin("waiting for the installed system");
        hint = " The screenshot may show a question that the answer file leaves open.";
        while (machine.running()) {
            try {
                Call.of(new Script(":\n")).send(transport);
                return;
            } catch (IOException e) {
                SshException.in(e).ifPresent(this::refused);
            }
            Parallel.pause(BETWEEN_TRIES);
        }
        throw Failure.failed(
                "the machine powered off before soop could log in. The answer file must end with a reboot.");
    }

    private void refused(SshException refusal) {
        String reason = Failure.describe(refusal);
        if (refusal.kind() == SshException.Kind.NO_SUDO || refusal.kind() == SshException.Kind.SETUP) {
            throw Failure.failed(
                    refusal.kind() == SshException.Kind.SETUP
                            ? reason
                            : BuildCredentials.USER
                                    + " cannot run sudo. The answer file must install it, and run ${BUILD_SETUP}.");
        } else if (refusal.kind() != SshException.Kind.UNREACHABLE && !hint.contains(reason)) {
            log.note(reason);
            hint = " An sshd answers, but ${BUILD_SETUP} seems not to have run there: " + reason;
        }
    }

    private void run(Transport transport, String what, String script) {
        begin(what);
        List<String> variables = order.values().entrySet().stream()
                .map(entry -> entry.getKey() + "=" + entry.getValue())
                .toList();
        call(transport, Script.named(OsInstall.class, "run").with(variables), in -> in.write(script.getBytes(UTF_8)));
    }

    private void call(Transport transport, Script script, Call.Payload payload) {
        int status;
        try (OutputStream output = log.lines();
                OutputStream errors = log.lines()) {
            status = new Call(script, payload, order.timeout()).send(transport, output, errors);
        } catch (IOException e) {
            throw Failure.failed(doing, e);
        }
        if (status != 0) {
            throw Failure.failed(doing + " failed with exit status " + status + "." + Node.quoted(log.recent()));
        }
    }

    private void begin(String step) {
        doing = step;
        hint = "";
        log.step(step);
    }
}
