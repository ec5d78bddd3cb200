package dev.soop.definition;

import java.util.List;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * An entry of {@code hosts}.
 *
 * @param address what services listen on; null for the address that SSH connections arrive at
 * @param roles each as ROLE or SERVICE.ROLE; empty for all
 * @param nodes how many it takes; with 1, a node has the whole host
 */
public record PoolHost(
        SshAddress destination,
        SshSettings.Access access,
        @Nullable String address,
        @Nullable String size,
        List<String> roles,
        @API(status = API.Status.INTERNAL) int nodes) {
    @API(status = API.Status.INTERNAL)
    public PoolHost {}

    public PoolHost(
            SshAddress destination,
            SshSettings.Access access,
            @Nullable String address,
            @Nullable String size,
            List<String> roles) {
        this(destination, access, address, size, roles, 1);
    }

    public boolean fits(NodeId node, String nodeSize) {
        return (size == null || size.equals(nodeSize))
                && (roles.isEmpty()
                        || roles.contains(node.role())
                        || roles.contains(node.service() + "." + node.role()));
    }

    @Override
    public String toString() {
        return destination.toString();
    }
}
