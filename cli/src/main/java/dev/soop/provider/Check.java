package dev.soop.provider;

import static java.util.stream.Collectors.joining;

import dev.soop.base.Failure;
import dev.soop.base.Io;
import dev.soop.node.Call;
import dev.soop.node.Node;
import dev.soop.node.Script;
import dev.soop.node.Transport;
import java.util.function.Supplier;

/**
 * A question about what an environment needs. Asking it changes nothing.
 *
 * @param required false where only some commands need the thing
 * @param probe says what it found, or throws a Failure that names the lack and its remedy
 */
public record Check(String subject, boolean required, Supplier<String> probe) {
    public Check(String subject, Supplier<String> probe) {
        this(subject, true, probe);
    }

    /** Fails unless the machine behind the transport has the programs that soop's scripts use. */
    public static void requireNodeTools(Transport transport, String where) {
        Io.run("cannot run sh on " + where, () -> {
            Call.Reply reply = Call.of(Script.named(Check.class, "tools")).send(transport);
            if (reply.status() != 0) {
                throw Failure.failed("sh fails on " + where
                        + Node.quoted(reply.errors().lines().toList()));
            } else if (!reply.output().isBlank()) {
                throw Failure.failed("%s lacks %s, which every node needs. Install them with its package manager."
                        .formatted(where, reply.output().lines().collect(joining(", "))));
            }
        });
    }
}
