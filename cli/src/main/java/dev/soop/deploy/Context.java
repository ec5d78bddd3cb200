package dev.soop.deploy;

import dev.soop.base.Caller;
import dev.soop.base.Redactor;
import dev.soop.definition.DomainDefinition;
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

    @API(status = API.Status.INTERNAL)
    public void tell(Event event) {
        try {
            listener.accept(event);
        } catch (RuntimeException e) {
            // Trouble with showing progress must not end a switch or a recovery half-way.
        }
    }

    /** A command on this domain, to suggest in a message. */
    @API(status = API.Status.INTERNAL)
    public String command(String name) {
        return "`soop " + name + " " + domain.arguments() + "`";
    }
}
