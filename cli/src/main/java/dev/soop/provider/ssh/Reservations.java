package dev.soop.provider.ssh;

import static java.util.Objects.requireNonNull;

import dev.soop.definition.NodeId;
import dev.soop.definition.PoolHost;
import dev.soop.provider.Provider;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Holds a place for every node that has no host yet. Hosts with the same labels count as one, and so do the nodes of one
 * role, so the work for a node does not grow with the pool.
 */
final class Reservations {
    /** The free places of all hosts with the same labels. */
    private static final class Places {
        private final PoolHost sample;
        private final Map<List<String>, Integer> held = new LinkedHashMap<>();
        private int spare;

        Places(PoolHost sample) {
            this.sample = sample;
        }

        void hold(List<String> role, int change) {
            held.merge(role, change, Integer::sum);
            held.remove(role, 0);
            spare -= change;
        }
    }

    private record Labels(@Nullable String size, List<String> roles) {}

    private final Map<Labels, Places> byLabels = new LinkedHashMap<>();
    private final Map<List<String>, List<Places>> fitting = new HashMap<>();

    Reservations(List<HostLoad> hosts) {
        hosts.forEach(host -> places(host.entry()).spare += host.room());
    }

    /** Whether there is a place for the node beside those reserved so far. */
    boolean reserve(Provider.Order order) {
        List<String> role = HostLoad.roleOf(order.id());
        fitting.computeIfAbsent(
                role,
                first -> byLabels.values().stream()
                        .filter(places -> places.sample.fits(order.id(), order.size()))
                        .toList());
        return reserve(role, new HashSet<>());
    }

    private boolean reserve(List<String> role, Set<Places> tried) {
        Optional<Places> found =
                fitting(role).stream().filter(places -> places.spare > 0).findFirst();
        for (int next = 0; found.isEmpty() && next < fitting(role).size(); next++) {
            found = Optional.of(fitting(role).get(next)).filter(places -> vacate(places, tried));
        }
        found.ifPresent(places -> places.hold(role, 1));
        return found.isPresent();
    }

    /** Trades the node's reservation for a place on this host, unless that would leave another node without one. */
    boolean redeem(NodeId node, PoolHost host) {
        List<String> role = HostLoad.roleOf(node);
        Places wanted = places(host);
        Places reserved = wanted.held.containsKey(role)
                ? wanted
                : fitting(role).stream()
                        .filter(places -> places.held.containsKey(role))
                        .findFirst()
                        .orElseThrow();
        reserved.hold(role, -1);
        if (wanted.spare > 0 || vacate(wanted, new HashSet<>())) {
            wanted.spare--;
            return true;
        }
        reserved.hold(role, 1);
        return false;
    }

    /** Moves one reservation elsewhere. */
    private boolean vacate(Places places, Set<Places> tried) {
        if (tried.add(places)) {
            for (List<String> role : List.copyOf(places.held.keySet())) {
                if (reserve(role, tried)) {
                    places.hold(role, -1);
                    return true;
                }
            }
        }
        return false;
    }

    private List<Places> fitting(List<String> role) {
        return requireNonNull(fitting.get(role));
    }

    private Places places(PoolHost host) {
        return byLabels.computeIfAbsent(new Labels(host.size(), host.roles()), first -> new Places(host));
    }
}
