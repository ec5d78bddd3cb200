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
    private final Map<NodeId, List<Integer>> preferences;
    private final Map<Integer, NodeId> holders = new HashMap<>();
    private final List<NodeId> unassigned = new ArrayList<>();

    /** @param preferences the free hosts that fit each node, best first */
    HostAssignment(Map<NodeId, List<Integer>> preferences) {
        this.preferences = new TreeMap<>(preferences);
        for (NodeId node : this.preferences.keySet()) {
            if (!place(node, new HashSet<>())) {
                unassigned.add(node);
            }
        }
    }

    List<NodeId> unassigned() {
        return unassigned;
    }

    /**
     * The claims to make now: nodes that can have their first choice and still leave a host for every other. There is at
     * least one, unless a node is unassigned.
     */
    Map<NodeId, Integer> next() {
        Map<NodeId, Integer> claims = new TreeMap<>();
        for (NodeId node : preferences.keySet()) {
            // Follow who holds whose first choice, up to a host that nobody holds or around a ring. All on it can move
            // up.
            List<NodeId> chain = new ArrayList<>();
            NodeId holder = node;
            while (holder != null && !chain.contains(holder) && !claims.containsKey(holder)) {
                chain.add(holder);
                holder = holders.get(preferencesOf(holder).get(0));
            }
            if (holder == null || chain.contains(holder)) {
                List<NodeId> movers = chain.subList(holder == null ? 0 : chain.indexOf(holder), chain.size());
                holders.values().removeAll(movers);
                for (NodeId mover : movers) {
                    claims.put(mover, preferencesOf(mover).get(0));
                    holders.put(preferencesOf(mover).get(0), mover);
                }
            }
        }
        return claims;
    }

    /** Takes a host that nobody holds, or one whose holder can move. */
    private boolean place(NodeId node, Set<Integer> tried) {
        Optional<Integer> found = preferencesOf(node).stream()
                .filter(host -> !holders.containsKey(host))
                .findFirst();
        for (int host : found.isPresent() ? List.<Integer>of() : preferencesOf(node)) {
            if (tried.add(host) && place(requireNonNull(holders.get(host)), tried)) {
                found = Optional.of(host);
                break;
            }
        }
        found.ifPresent(host -> holders.put(host, node));
        return found.isPresent();
    }

    private List<Integer> preferencesOf(NodeId node) {
        return requireNonNull(preferences.get(node));
    }
}
