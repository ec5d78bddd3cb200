package dev.soop.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.node.script.KeptShell;
import dev.soop.node.script.LimitedBuffer;
import dev.soop.node.script.Tail;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.ConcurrentLinkedDeque;
import org.apiguardian.api.API;

/**
 * The shells that a transport keeps open, for scripts that read no input and print little. A new session costs a round
 * trip, a login shell and perhaps sudo, which is more than most scripts do.
 */
public final class Shells {
    /**
     * A cut often shows only at the next use, and a script that may have arrived is never sent again. So a shell that
     * has been idle for longer than this must first answer an empty one.
     */
    private static final Duration TRUSTED_FOR = Duration.ofMillis(250);

    private final Deque<KeptShell> idle = new ConcurrentLinkedDeque<>();

    /** Runs a script, at most once. */
    public static Call.Reply ask(Transport transport, Script script, Duration patience) throws IOException {
        LimitedBuffer output = new LimitedBuffer();
        Call.Reply reply = ask(transport, script, patience, output);
        return new Call.Reply(reply.status(), output.toString(UTF_8), reply.errors());
    }

    /** The same, with the output going to {@code sink} and not into the reply. */
    @API(status = API.Status.INTERNAL)
    public static Call.Reply ask(Transport transport, Script script, Duration patience, OutputStream sink)
            throws IOException {
        Optional<Shells> shells = transport.shells();
        if (shells.isPresent()) {
            return shells.get().run(transport, script, patience, sink);
        }
        Tail errors = new Tail();
        int status = new Call(script, Call.Payload.NONE, patience).send(transport, sink, errors);
        return new Call.Reply(status, "", errors.toString());
    }

    /** Call it at the end for shells that are local processes: the JVM would wait a third of a second for them. */
    public void closeIdle() {
        for (KeptShell shell = idle.poll(); shell != null; shell = idle.poll()) {
            shell.close();
        }
    }

    private Call.Reply run(Transport transport, Script script, Duration patience, OutputStream sink)
            throws IOException {
        KeptShell kept = idle.poll();
        if (kept != null) {
            boolean tried = false;
            try {
                if (kept.idleFor().compareTo(TRUSTED_FOR) > 0) {
                    // Longer than a silent connection lives, so that one is replaced.
                    kept.run(new Script(":"), Call.USUAL_PATIENCE, OutputStream.nullOutputStream());
                }
                tried = true;
                return runAndKeep(kept, script, patience, sink);
            } catch (IOException e) {
                if (tried && !kept.refused()) {
                    throw e;
                }
                // The others are most likely gone too.
                closeIdle();
            }
        }
        return runAndKeep(new KeptShell(transport.open()), script, patience, sink);
    }

    private Call.Reply runAndKeep(KeptShell shell, Script script, Duration patience, OutputStream sink)
            throws IOException {
        Call.Reply reply = shell.run(script, patience, sink);
        idle.push(shell);
        return reply;
    }
}
