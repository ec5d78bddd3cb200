package dev.soop.provider.ssh;

import dev.soop.definition.NodeId;
import dev.soop.definition.PoolHost;
import dev.soop.provider.Provider;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * The order in which a node wants the hosts that fit it. It follows from the node and the list of hosts alone, and a node
 * only ever claims the first of them that no other node has. So runs that claim at once choose the same host for it.
 */
final class HostRanking {
    private HostRanking() {}

    /** Positions in the pool. Labelled hosts come first, which leaves the others to nodes that have no choice. */
    static List<Integer> of(Provider.Order order, List<PoolHost> pool) {
        NodeId node = order.id();
        long role = (node.domain() + " " + node.service() + " " + node.role()).hashCode();
        // Nodes want different hosts, so that they can claim them at the same time.
        int home = Math.floorMod(role + node.index(), pool.size());
        long[] lots = new SplittableRandom((role << 32) + node.index())
                .longs(pool.size())
                .toArray();
        return IntStream.range(0, pool.size())
                .filter(position -> pool.get(position).fits(node, order.size()))
                .boxed()
                .sorted(Comparator.<Integer, Boolean>comparing(
                                position -> pool.get(position).roles().isEmpty())
                        .thenComparing(position -> pool.get(position).size() == null)
                        .thenComparing(position -> position != home)
                        .thenComparingLong(position -> lots[position]))
                .toList();
    }
}
