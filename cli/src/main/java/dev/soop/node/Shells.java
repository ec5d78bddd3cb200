package dev.soop.node;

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
    private final Deque<KeptShell> idle = new ConcurrentLinkedDeque<>();

    /** For a script that does no harm if it runs twice: it is sent again if its shell turns out to be gone. */
    public static Call.Reply ask(Transport transport, Script script, Duration patience) throws IOException {
        return ask(transport, script, patience, true);
    }

    /** For any other. It costs a round trip more, to see first that the shell is there. */
    static Call.Reply askOnce(Transport transport, Script script, Duration patience) throws IOException {
        return ask(transport, script, patience, false);
    }

    private static Call.Reply ask(Transport transport, Script script, Duration patience, boolean repeatable)
            throws IOException {
        Optional<Shells> shells = transport.shells();
        return shells.isPresent()
                ? shells.get().run(transport, script, patience, repeatable)
                : new Call(script, Call.Payload.NONE, patience).send(transport);
    }

    /** Call it at the end for shells that are local processes: the JVM would wait a third of a second for them. */
    public void closeIdle() {
        for (KeptShell shell = idle.poll(); shell != null; shell = idle.poll()) {
            shell.close();
        }
    }

    private Call.Reply run(Transport transport, Script script, Duration patience, boolean repeatable)
            throws IOException {
        KeptShell kept = idle.poll();
        if (kept != null) {
            boolean sent = false;
            try {
                if (!repeatable) {
                    kept.run(new Script(":"), Call.USUAL_PATIENCE);
                }
                sent = true;
                return runAndKeep(kept, script, patience);
            } catch (IOException e) {
                if (sent && (!repeatable || kept.begun())) {
                    throw e;
                }
                // A cut often shows only at the next use, and the others are gone too.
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
