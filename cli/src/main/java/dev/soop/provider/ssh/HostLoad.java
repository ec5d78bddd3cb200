package dev.soop.provider.ssh;

import static java.util.Objects.requireNonNull;

import dev.soop.base.Failure;
import dev.soop.definition.NodeId;
import dev.soop.definition.PoolHost;
import dev.soop.provider.Provider;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What a host has taken on, while nodes are shared out. */
final class HostLoad {
    private final PoolHost entry;
    private final boolean usable;
    private final Map<List<String>, Integer> roles = new HashMap<>();
    private final Map<Integer, NodeId> ports = new HashMap<>();
    private int nodes;

    HostLoad(PoolHost entry, boolean usable) {
        this.entry = entry;
        this.usable = usable;
    }

    static List<String> roleOf(NodeId node) {
        return List.of(node.domain(), node.service(), node.role());
    }

    /** @param numbers its ports; 0 for one that the host is yet to pick */
    void add(NodeId node, Collection<Integer> numbers) {
        nodes++;
        roles.merge(roleOf(node), 1, Integer::sum);
        numbers.stream().filter(number -> number != 0).forEach(number -> ports.put(number, node));
    }

    PoolHost entry() {
        return entry;
    }

    /** Whether a node has all of it. */
    boolean whole() {
        return entry.nodes() == 1;
    }

    int nodes() {
        return nodes;
    }

    int nodesLike(NodeId node) {
        return roles.getOrDefault(roleOf(node), 0);
    }

    int room() {
        return usable ? Math.max(0, entry.nodes() - nodes) : 0;
    }

    boolean takes(Provider.Order order) {
        return room() > 0 && order.ports().stream().noneMatch(wish -> ports.containsKey(wish.number()));
    }

    /** Says so if only a port keeps the node off the host. */
    Optional<Failure> portConflict(Provider.Order order) {
        return order.ports().stream()
                .filter(wish -> room() > 0 && entry.fits(order.id(), order.size()) && ports.containsKey(wish.number()))
                .findFirst()
                .map(wish -> wish.refused(order.id(), requireNonNull(ports.get(wish.number())), entry.toString()));
    }
}
