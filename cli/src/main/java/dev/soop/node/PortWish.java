package dev.soop.node;

import dev.soop.base.Failure;
import dev.soop.definition.NodeId;
import dev.soop.definition.ServiceEntry;
import org.apiguardian.api.API;

/**
 * A port that a node asks of a shared host.
 *
 * @param name COMPONENT.PORT
 * @param number 0 for any free one
 */
@API(status = API.Status.INTERNAL)
public record PortWish(String name, int number) {
    public boolean fixed() {
        return number != ServiceEntry.Port.ANY;
    }

    public Failure refused(NodeId node, NodeId holder, String host) {
        return Failure.failed(
                "%s cannot have port %d on %s: it is taken by %s. Give %s another number in the domain's file, or any free one, as in `%s: {ports: {%s: any}}`."
                        .formatted(node, number, host, holder, name, node.service(), name));
    }

    /** As the host keeps it, such as web.http=8080 or web.http=any. */
    public String key() {
        return name + "=" + (fixed() ? String.valueOf(number) : "any");
    }
}
