package dev.soop.provider.ssh;

import static java.util.stream.Collectors.joining;

import dev.soop.base.ExitCode;
import dev.soop.base.Failure;
import dev.soop.base.Parallel;
import dev.soop.definition.NodeId;
import dev.soop.definition.PoolHost;
import dev.soop.node.Machine;
import dev.soop.node.Node;
import dev.soop.provider.Provider;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/** One run's claims for a list of nodes: it ends with a host for each, or with none of its own. */
final class HostClaims {
    private final List<PoolMember> pool;
    private final List<Provider.Order> orders;
    private final PoolStatus start;
    private final Map<NodeId, List<Integer>> rankings = new HashMap<>();
    private final Map<Integer, HostStatus> hosts = new ConcurrentHashMap<>();
    /** The serial of each claim that was sent, whether or not it won. */
    private final Map<PoolMember, String> sent = new ConcurrentHashMap<>();

    HostClaims(List<PoolMember> pool, List<Provider.Order> orders, PoolStatus start) {
        this.pool = pool;
        this.orders = orders;
        this.start = start;
        List<PoolHost> entries = pool.stream().map(PoolMember::entry).toList();
        orders.forEach(order -> rankings.put(order.id(), HostRanking.of(order, entries)));
        start.hosts().forEach(this::note);
    }

    /** Fails as {@link #run} would, and claims nothing. */
    void check() {
        assign((node, member) -> note(member.checkClaim(node).claimedBy(node)));
    }

    List<Machine> run() {
        try {
            assign(this::claim);
            refuseDuplicates();
        } catch (Failure e) {
            Parallel.each(sent.entrySet(), claim -> withdraw(claim.getKey(), claim.getValue()));
            throw e;
        }
        return orders.stream()
                .<Machine>map(order -> hostOf(order.id()).orElseThrow().machine())
                .toList();
    }

    private void assign(BiConsumer<NodeId, PoolMember> claimer) {
        for (Map<NodeId, List<Integer>> preferences = preferences();
                !preferences.isEmpty();
                preferences = preferences()) {
            HostAssignment assignment = new HostAssignment(preferences);
            if (!assignment.unassigned().isEmpty()) {
                throw tooSmall(assignment.unassigned());
            }
            Parallel.each(
                    assignment.next().entrySet(), claim -> claimer.accept(claim.getKey(), pool.get(claim.getValue())));
        }
    }

    private Map<NodeId, List<Integer>> preferences() {
        Map<NodeId, List<Integer>> preferences = new HashMap<>();
        rankings.forEach((node, ranking) -> {
            if (hostOf(node).isEmpty()) {
                preferences.put(node, ranking.stream().filter(this::free).toList());
            }
        });
        return preferences;
    }

    private boolean free(int position) {
        HostStatus host = hosts.get(position);
        return host != null && host.free();
    }

    private Optional<HostStatus> hostOf(NodeId node) {
        return known().filter(host -> host.holds(node)).findFirst();
    }

    private Stream<HostStatus> known() {
        return pool.stream().flatMap(member -> Stream.ofNullable(hosts.get(member.position())));
    }

    private void note(HostStatus host) {
        hosts.put(host.member().position(), host);
    }

    private void claim(NodeId node, PoolMember member) {
        String serial = UUID.randomUUID().toString();
        sent.put(member, serial);
        note(member.claim(node, serial));
    }

    /** Two runs can choose differently if a host was released between their looks, or answered only one of them. */
    private void refuseDuplicates() {
        if (sent.isEmpty()) {
            return;
        }
        for (HostStatus host : PoolStatus.of(pool, start.down()).hosts()) {
            HostStatus.Claim claim = host.claim();
            if (claim != null
                    && rankings.containsKey(claim.node())
                    && !claim.equals(hostOf(claim.node()).orElseThrow().claim())) {
                throw new Failure(
                        ExitCode.LOCKED,
                        "another run has just claimed %s for %s. Pass --wait to queue behind it."
                                .formatted(host.member(), claim.node()));
            }
        }
    }

    private static void withdraw(PoolMember member, String serial) {
        try {
            member.withdraw(serial);
        } catch (Failure e) {
            // The next deploy adopts the claim, and a destroy releases it.
        }
    }

    private Failure tooSmall(List<NodeId> unassigned) {
        List<String> lines = new ArrayList<>(known().map(HostStatus::describe).toList());
        lines.addAll(start.repeats());
        lines.addAll(start.reasons());
        String wanted = orders.stream()
                .filter(order -> unassigned.contains(order.id()))
                .map(order -> order.id() + " (" + order.size() + ")")
                .collect(joining(", "));
        return Failure.failed("the pool is too small: no host is left for %s. Add to `hosts`, or destroy a domain. %s%s"
                .formatted(
                        wanted,
                        sent.isEmpty()
                                ? "Nothing was claimed."
                                : "Another run took hosts meanwhile; this one keeps none.",
                        Node.quoted(lines)));
    }
}
