package dev.soop.node;

import dev.soop.node.script.KeptShell;
import java.io.IOException;
import java.time.Duration;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.ConcurrentLinkedDeque;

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
        Optional<Shells> shells = transport.shells();
        return shells.isPresent()
                ? shells.get().run(transport, script, patience)
                : new Call(script, Call.Payload.NONE, patience).send(transport);
    }

    /** Call it at the end for shells that are local processes: the JVM would wait a third of a second for them. */
    public void closeIdle() {
        for (KeptShell shell = idle.poll(); shell != null; shell = idle.poll()) {
            shell.close();
        }
    }

    private Call.Reply run(Transport transport, Script script, Duration patience) throws IOException {
        KeptShell kept = idle.poll();
        if (kept != null) {
            boolean tried = false;
            try {
                if (kept.idleFor().compareTo(TRUSTED_FOR) > 0) {
                    // Longer than a silent connection lives, so that one is replaced.
                    kept.run(new Script(":"), Call.USUAL_PATIENCE);
                }
                tried = true;
                return runAndKeep(kept, script, patience);
            } catch (IOException e) {
                if (tried && !kept.refused()) {
                    throw e;
                }
                // The others are most likely gone too.
                closeIdle();
            }
        }
        return runAndKeep(new KeptShell(transport.open()), script, patience);
    }

    private Call.Reply runAndKeep(KeptShell shell, Script script, Duration patience) throws IOException {
        Call.Reply reply = shell.run(script, patience);
        idle.push(shell);
        return reply;
    }
}
