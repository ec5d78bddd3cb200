package dev.soop.deploy;

import dev.soop.base.Caller;
import dev.soop.base.Redactor;
import dev.soop.definition.DomainDefinition;
import dev.soop.node.Facts;
import dev.soop.provider.Federation;
import java.util.function.Consumer;
import org.apiguardian.api.API;

/**
 * What every operation on one domain works with.
 *
 * @param redactor learns each secret that is read, from definitions and from nodes
 */
public record Context(
        Caller caller, DomainDefinition domain, Federation provider, Redactor redactor, Consumer<Event> listener) {
    private static final int LONGEST_NOTE = 200;

    @API(status = API.Status.INTERNAL)
    public void tell(Event event) {
        try {
            listener.accept(event);
        } catch (RuntimeException e) {
            // Trouble with showing progress must not end a switch or a recovery half-way.
        }
    }

    /** The start of a component's note, masked before it is cut. A node sends only the first 4096 bytes. */
    @API(status = API.Status.INTERNAL)
    public String note(Facts.Running running) {
        String note = running.note();
        String masked = redactor.redact(note.length() > LONGEST_NOTE ? note + Redactor.CUT : note);
        return masked.substring(0, Math.min(LONGEST_NOTE, masked.length()));
    }

    /** A command on this domain, to suggest in a message. */
    @API(status = API.Status.INTERNAL)
    public String command(String name) {
        return "`soop " + name + " " + domain.arguments() + "`";
    }
}
