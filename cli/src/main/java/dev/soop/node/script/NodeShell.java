package dev.soop.node.script;

import dev.soop.base.ExitCode;
import dev.soop.base.Failure;
import dev.soop.node.Call;
import dev.soop.node.Layout;
import dev.soop.node.LocalTransport;
import dev.soop.node.Machine;
import dev.soop.node.Node;
import dev.soop.node.NodeFailure;
import dev.soop.node.Script;
import dev.soop.node.Shells;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apiguardian.api.API;

/** Runs soop's scripts on one node, and turns their exit statuses into errors that name the cause. */
@API(status = API.Status.INTERNAL)
public record NodeShell(Machine machine, String token) {
    public static final int DAMAGED = 65;
    public static final int ABSENT = 66;
    public static final int NO_GZIP = 67;
    /** Hashing or removing gigabytes prints nothing for a while. */
    public static final Duration TIME_TO_READ = Duration.ofMinutes(10);

    private static final int SMALL_INPUT = 16 << 10;
    private static final int COMMAND_FAILED = 70;
    private static final int LOCK_LOST = 75;
    private static final int BUSY = 76;
    private static final int TIMED_OUT = 124;

    /** Whether bytes cost more to send than to compress. */
    public boolean remote() {
        return !(machine.transport() instanceof LocalTransport);
    }

    public Script script(String name, String... arguments) {
        return script(name, List.of(arguments));
    }

    public Script script(String name, List<String> arguments) {
        Layout layout = machine.layout();
        List<String> all =
                new ArrayList<>(List.of(layout.root(), Objects.requireNonNullElse(layout.user(), ""), token));
        all.addAll(arguments);
        return Script.named(name).with(all);
    }

    /** The output of a script that must succeed; {@code doing} names the step, or the command that it runs. */
    public String run(String doing, Call call) {
        return check(doing, send(call));
    }

    /** As {@link #run}, in a kept shell: for a script that reads no input and prints little. */
    public String ask(String doing, Script script, Duration patience) {
        return check(doing, ask(script, patience));
    }

    public Call.Reply ask(Script script, Duration patience) {
        return reach(() -> Shells.ask(machine.transport(), script, patience));
    }

    /** For output that is too long to hold. */
    public void ask(String doing, Script script, Duration patience, OutputStream sink) {
        check(doing, reach(() -> Shells.ask(machine.transport(), script, patience, sink)));
    }

    public Call.Reply send(Call call) {
        return reach(() -> call.send(machine.transport()));
    }

    /** A small input goes with the script to a kept shell, which costs less than a session. */
    public Call.Reply send(Script script, byte[] input, Duration patience) {
        return input.length <= SMALL_INPUT && reach(machine.transport()::shells).isPresent()
                ? ask(input.length == 0 ? script : script.reading(input), patience)
                : send(new Call(script, out -> out.write(input), patience));
    }

    public int stream(Call call, OutputStream output, OutputStream errors) {
        return reach(() -> call.send(machine.transport(), output, errors));
    }

    public String check(String doing, Call.Reply reply) {
        if (reply.status() == 0) {
            return reply.output();
        }
        String node = machine.id().name();
        if (reply.status() == LOCK_LOST) {
            throw new NodeFailure(NodeFailure.Kind.LOCK_LOST, node + ": this run no longer holds the domain's lock");
        } else if (reply.status() == BUSY) {
            throw new Failure(
                    ExitCode.LOCKED, node + " is still running a hook of an earlier deploy. Try again when it ends.");
        } else if (reply.errors().contains("No space left on device")
                || reply.errors().contains("Disk quota exceeded")) {
            throw new NodeFailure(
                    NodeFailure.Kind.DISK_FULL,
                    "%s: %s failed: the disk is full at %s on %s. Free some space there, then deploy again."
                            .formatted(node, doing, machine.layout().root(), machine.location()));
        } else if (reply.status() == COMMAND_FAILED && reply.output().startsWith("failed ")) {
            List<String> lines = reply.output().lines().toList();
            int status = Integer.parseInt(lines.get(0).substring("failed ".length()));
            String outcome = status == TIMED_OUT ? "timed out" : "failed with exit status " + status;
            throw new NodeFailure(
                    NodeFailure.Kind.COMMAND,
                    node + ": " + doing + " " + outcome + Node.quoted(lines.subList(1, lines.size())));
        }
        throw new NodeFailure(
                NodeFailure.Kind.OTHER,
                node + ": " + doing + " failed with exit status " + reply.status()
                        + Node.quoted(reply.errors().lines().toList()));
    }

    private interface Exchange<T> {
        T run() throws IOException;
    }

    private <T> T reach(Exchange<T> exchange) {
        try {
            return exchange.run();
        } catch (IOException e) {
            String message =
                    "%s: lost contact with %s: %s".formatted(machine.id(), machine.location(), Failure.describe(e));
            throw new NodeFailure(NodeFailure.Kind.UNREACHABLE, message, e);
        }
    }
}
