package dev.soop.provider.ssh;

import static java.util.Objects.requireNonNull;

import dev.soop.definition.NodeId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** Shares free hosts out among nodes, so that all get one wherever that is possible. */
final class HostAssignment {
    private final Map<NodeId, List<Integer>> wishes;
    private final Map<Integer, NodeId> holders = new HashMap<>();
    private final List<NodeId> homeless = new ArrayList<>();

    /** @param wishes the free hosts that fit each node, best first */
    HostAssignment(Map<NodeId, List<Integer>> wishes) {
        this.wishes = new TreeMap<>(wishes);
        for (NodeId node : this.wishes.keySet()) {
            if (!place(node, new HashSet<>())) {
                homeless.add(node);
            }
        }
    }

    List<NodeId> homeless() {
        return homeless;
    }

    /**
     * The claims to make now: nodes that can have their first wish and still leave a host for every other. There is at
     * least one, unless a node is homeless.
     */
    Map<NodeId, Integer> next() {
        Map<NodeId, Integer> claims = new TreeMap<>();
        for (NodeId node : wishes.keySet()) {
            // Follow who holds whose first wish, up to a host that nobody holds or around a ring. All on it can move
            // up.
            List<NodeId> chain = new ArrayList<>();
            NodeId holder = node;
            while (holder != null && !chain.contains(holder) && !claims.containsKey(holder)) {
                chain.add(holder);
                holder = holders.get(wishesOf(holder).get(0));
            }
            if (holder == null || chain.contains(holder)) {
                List<NodeId> movers = chain.subList(holder == null ? 0 : chain.indexOf(holder), chain.size());
                holders.values().removeAll(movers);
                for (NodeId mover : movers) {
                    claims.put(mover, wishesOf(mover).get(0));
                    holders.put(wishesOf(mover).get(0), mover);
                }
            }
        }
        return claims;
    }

    /** Takes a host that nobody holds, or one whose holder can move. */
    private boolean place(NodeId node, Set<Integer> tried) {
        Optional<Integer> found = wishesOf(node).stream()
                .filter(host -> !holders.containsKey(host))
                .findFirst();
        for (int host : found.isPresent() ? List.<Integer>of() : wishesOf(node)) {
            if (tried.add(host) && place(requireNonNull(holders.get(host)), tried)) {
                found = Optional.of(host);
                break;
            }
        }
        found.ifPresent(host -> holders.put(host, node));
        return found.isPresent();
    }

    private List<Integer> wishesOf(NodeId node) {
        return requireNonNull(wishes.get(node));
    }
}
