package dev.soop.provider.ssh;

import static java.util.Objects.requireNonNull;

import dev.soop.definition.NodeId;
import dev.soop.provider.Provider;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.SplittableRandom;

/**
 * The order in which the nodes of one role want the hosts that fit them: those with the fewest of the role, then labelled
 * ones, which leaves the others to nodes that have no choice, then those with the fewest nodes.
 */
final class HostRanking {
    private record Rank(int position, int ofRole, int unlabelled, boolean shared, int nodes, int turn) {}

    private static final Comparator<Rank> BEST_FIRST = Comparator.comparingInt(Rank::ofRole)
            .thenComparingInt(Rank::unlabelled)
            .thenComparingInt(Rank::nodes)
            .thenComparing(Rank::shared)
            .thenComparingInt(Rank::turn);

    private final Provider.Order order;
    private final List<HostLoad> hosts;
    private final long role;
    private final Queue<Rank> queue = new PriorityQueue<>(BEST_FIRST);
    private final Map<Integer, List<Integer>> wholeHosts = new HashMap<>();

    /** @param order that of any node of the role */
    HostRanking(Provider.Order order, List<HostLoad> hosts) {
        this.order = order;
        this.hosts = hosts;
        this.role = String.join(" ", HostLoad.roleOf(order.id())).hashCode();
        for (int position = 0; position < hosts.size(); position++) {
            if (hosts.get(position).entry().fits(order.id(), order.size())) {
                Rank rank = rank(position);
                queue.add(rank);
                if (!rank.shared()) {
                    wholeHosts
                            .computeIfAbsent(rank.unlabelled(), first -> new ArrayList<>())
                            .add(position);
                }
            }
        }
    }

    /** The position of the node's first choice, as the hosts are loaded now. */
    OptionalInt best(NodeId node) {
        // A host only ever falls in rank, so it is enough to look at the first again.
        for (Rank first = queue.peek(); first != null; first = queue.peek()) {
            Rank now = rank(first.position());
            boolean takes = hosts.get(first.position()).takes(order);
            if (takes && now.equals(first)) {
                return OptionalInt.of(
                        now.shared()
                                ? now.position()
                                : firstFree(node, requireNonNull(wholeHosts.get(now.unlabelled()))));
            }
            queue.remove();
            if (takes) {
                queue.add(now);
            }
        }
        return OptionalInt.empty();
    }

    /**
     * Each node tries whole hosts in an order of its own, which follows from the node and the list of hosts alone. So runs
     * that claim at once choose the same host for it, and different nodes mostly want different hosts.
     */
    private int firstFree(NodeId node, List<Integer> positions) {
        int count = positions.size();
        int step = 1 + new SplittableRandom((role << 32) + node.index()).nextInt(count);
        while (!BigInteger.valueOf(step).gcd(BigInteger.valueOf(count)).equals(BigInteger.ONE)) {
            step++;
        }
        int at = Math.floorMod(role + node.index(), count);
        while (hosts.get(positions.get(at)).room() == 0) {
            at = (at + step) % count;
        }
        return positions.get(at);
    }

    private Rank rank(int position) {
        HostLoad host = hosts.get(position);
        int unlabelled =
                (host.entry().roles().isEmpty() ? 2 : 0) + (host.entry().size() == null ? 1 : 0);
        return new Rank(
                position,
                host.nodesLike(order.id()),
                unlabelled,
                !host.whole(),
                host.nodes(),
                Math.floorMod(position - role, hosts.size()));
    }
}
