package dev.soop.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.base.Failure;
import dev.soop.base.Parallel;
import dev.soop.node.script.IdleTimer;
import dev.soop.node.script.LimitedBuffer;
import dev.soop.node.script.Tail;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicReference;

/**
 * A script in a session of its own, which gives it an input and lets its output stream.
 *
 * @param patience how long nothing may move in either direction
 */
public record Call(Script script, Payload payload, Duration patience) {
    public static final Duration USUAL_PATIENCE = Duration.ofMinutes(2);

    /** Writes the script's standard input. */
    @FunctionalInterface
    public interface Payload {
        Payload NONE = out -> {};

        void writeTo(OutputStream out) throws IOException;
    }

    public record Reply(int status, String output, String errors) {}

    public static Call of(Script script) {
        return new Call(script, Payload.NONE, USUAL_PATIENCE);
    }

    public Reply send(Transport transport) throws IOException {
        LimitedBuffer output = new LimitedBuffer();
        Tail errors = new Tail();
        int status = send(transport, output, errors);
        return new Reply(status, output.toString(UTF_8), errors.toString());
    }

    /** Streams the script's output, and returns its exit status. */
    public int send(Transport transport, OutputStream output, OutputStream errors) throws IOException {
        IdleTimer idle = new IdleTimer();
        AtomicReference<Failure> unreadable = new AtomicReference<>();
        try (Transport.Session session = transport.open()) {
            Future<?> feeding = Parallel.start(() -> feed(idle.resetBy(session.input()), unreadable));
            Future<Long> complaints = Parallel.start(() -> session.errors().transferTo(idle.resetBy(errors)));
            Future<Integer> status = Parallel.start(() -> {
                session.output().transferTo(idle.resetBy(output));
                complaints.get();
                return session.exitStatus();
            });
            try {
                int exit = idle.await(status, patience);
                Failure failure = unreadable.get();
                if (failure != null) {
                    throw failure;
                }
                return exit;
            } finally {
                feeding.cancel(true);
            }
        }
    }

    private boolean feed(OutputStream input, AtomicReference<Failure> unreadable) {
        try (OutputStream buffered = new BufferedOutputStream(input, 1 << 15)) {
            try {
                buffered.write(script.line());
                payload.writeTo(buffered);
            } catch (Failure e) {
                unreadable.set(e);
            }
            return true;
        } catch (IOException e) {
            // The script stopped reading. Its exit status and its errors say why.
            return false;
        }
    }
}
