package dev.soop.provider.ssh;

import dev.soop.node.PortWish;
import dev.soop.provider.Provider;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.TreeMap;

/** One round of sharing hosts out among nodes, so that all get one wherever the hosts' labels and room allow it. */
final class HostAssignment {
    private final Map<Integer, List<Provider.Order>> next = new TreeMap<>();
    private final List<Provider.Order> unassigned = new ArrayList<>();

    /** @param hosts in the order of the pool; shared ones are loaded with the nodes that they get */
    HostAssignment(Collection<Provider.Order> orders, List<HostLoad> hosts) {
        // A node with a fixed port has fewer hosts to choose from.
        List<Provider.Order> sorted = orders.stream()
                .sorted(Comparator.<Provider.Order, Boolean>comparing(
                                order -> order.ports().stream().noneMatch(PortWish::fixed))
                        .thenComparing(Provider.Order::id))
                .toList();
        Reservations reservations = new Reservations(hosts);
        for (Provider.Order order : sorted) {
            if (!reservations.reserve(order)) {
                unassigned.add(order);
            }
        }
        if (unassigned.isEmpty()) {
            assign(sorted, hosts, reservations);
        }
    }

    List<Provider.Order> unassigned() {
        return unassigned;
    }

    /**
     * The claims to make now, by the host's position: nodes that can have their first choice and still leave a host for
     * every other. There is at least one, unless a node is unassigned.
     */
    Map<Integer, List<Provider.Order>> next() {
        return next;
    }

    private void assign(List<Provider.Order> orders, List<HostLoad> hosts, Reservations reservations) {
        Map<List<String>, HostRanking> rankings = new HashMap<>();
        for (Provider.Order order : orders) {
            OptionalInt best = rankings.computeIfAbsent(
                            HostLoad.roleOf(order.id()), first -> new HostRanking(order, hosts))
                    .best(order.id());
            if (best.isEmpty()) {
                unassigned.add(order);
                continue;
            }
            HostLoad host = hosts.get(best.getAsInt());
            // A node passes a whole host over only once that is known to be another's: a second run may give it to this
            // one.
            boolean contested = host.whole() && next.containsKey(best.getAsInt());
            if (!contested && reservations.redeem(order.id(), host.entry())) {
                next.computeIfAbsent(best.getAsInt(), first -> new ArrayList<>())
                        .add(order);
                if (!host.whole()) {
                    host.add(
                            order.id(),
                            order.ports().stream().map(PortWish::number).toList());
                }
            }
        }
    }
}
