package dev.soop.provider.ssh;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.soop.base.ExitCode;
import dev.soop.base.Failure;
import dev.soop.base.Parallel;
import dev.soop.definition.NodeId;
import dev.soop.node.Machine;
import dev.soop.node.Node;
import dev.soop.provider.Provider;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/** One run's claims for a list of nodes: it ends with a host for each, or with none of its own. */
final class HostClaims {
    private final List<PoolMember> pool;
    private final List<Provider.Order> orders;
    private final PoolStatus start;
    private final Map<PoolMember, HostStatus> hosts = new ConcurrentHashMap<>();

    /** Each claim that was sent, whether or not it won. */
    private final Map<HostStatus.Claim, PoolMember> sent = new ConcurrentHashMap<>();

    HostClaims(List<PoolMember> pool, List<Provider.Order> orders, PoolStatus start) {
        this.pool = pool;
        this.orders = orders;
        this.start = start;
        start.hosts().forEach(host -> hosts.put(host.member(), host));
    }

    /** Fails as {@link #run} would, and claims nothing. */
    List<Machine> check() {
        Set<PoolMember> checked = ConcurrentHashMap.newKeySet();
        assign((order, member) -> {
            HostStatus host = checked.add(member) ? member.checkClaim(order.id()) : requireNonNull(hosts.get(member));
            return host.with(member.claimFor(order, ""));
        });
        return machines();
    }

    List<Machine> run() {
        try {
            assign(this::claim);
            refuseDuplicates();
        } catch (Failure e) {
            Parallel.each(sent.entrySet(), claim -> withdraw(claim.getValue(), claim.getKey()));
            throw e;
        }
        return machines();
    }

    private void assign(BiFunction<Provider.Order, PoolMember, HostStatus> claimer) {
        for (List<Provider.Order> waiting = waiting(); !waiting.isEmpty(); waiting = waiting()) {
            List<HostLoad> loads = pool.stream().map(this::load).toList();
            HostAssignment assignment = new HostAssignment(waiting, loads);
            if (!assignment.unassigned().isEmpty()) {
                Provider.Order first = assignment.unassigned().get(0);
                throw loads.stream()
                        .flatMap(host -> host.portConflict(first).stream())
                        .findFirst()
                        .orElseGet(() -> tooSmall(assignment.unassigned()));
            }
            Parallel.each(assignment.next().entrySet(), claims -> {
                PoolMember member = pool.get(claims.getKey());
                claims.getValue().forEach(order -> hosts.put(member, claimer.apply(order, member)));
            });
        }
    }

    private HostLoad load(PoolMember member) {
        HostStatus host = hosts.get(member);
        return host == null ? new HostLoad(member.entry(), false) : host.load();
    }

    private List<Provider.Order> waiting() {
        Map<NodeId, HostMachine> placed = placed();
        return orders.stream().filter(order -> !placed.containsKey(order.id())).toList();
    }

    private List<Machine> machines() {
        Map<NodeId, HostMachine> placed = placed();
        return orders.stream()
                .<Machine>map(order -> requireNonNull(placed.get(order.id())))
                .toList();
    }

    private Map<NodeId, HostMachine> placed() {
        Map<NodeId, HostMachine> placed = new HashMap<>();
        known().flatMap(HostStatus::machines).forEach(machine -> placed.putIfAbsent(machine.id(), machine));
        return placed;
    }

    private Stream<HostStatus> known() {
        return pool.stream().flatMap(member -> Stream.ofNullable(hosts.get(member)));
    }

    private HostStatus claim(Provider.Order order, PoolMember member) {
        HostStatus.Claim claim = member.claimFor(order, UUID.randomUUID().toString());
        sent.put(claim, member);
        return member.claim(claim);
    }

    /** Two runs can choose differently if they saw the pool at different times, or a host answered only one of them. */
    private void refuseDuplicates() {
        if (sent.isEmpty()) {
            return;
        }
        Map<NodeId, HostMachine> ours = placed();
        ours.keySet()
                .retainAll(new HashSet<>(orders.stream().map(Provider.Order::id).toList()));
        for (HostStatus host : PoolStatus.of(pool, start.down()).hosts()) {
            for (HostStatus.Claim claim : host.claims()) {
                HostMachine own = ours.get(claim.node());
                if (own != null && !own.held().serial().equals(claim.serial())) {
                    throw new Failure(
                            ExitCode.LOCKED,
                            "another run has just claimed %s for %s. Pass --wait to queue behind it."
                                    .formatted(host.member(), claim.node()));
                }
            }
        }
    }

    private static void withdraw(PoolMember member, HostStatus.Claim claim) {
        try {
            member.withdraw(claim);
        } catch (Failure e) {
            // The next deploy adopts the claim, and a destroy releases it.
        }
    }

    private Failure tooSmall(List<Provider.Order> unassigned) {
        List<String> lines = new ArrayList<>(known().map(HostStatus::describe).toList());
        lines.addAll(start.repeats());
        lines.addAll(start.reasons());
        String wanted = unassigned.stream()
                .map(order -> order.id() + " (" + order.size() + ")")
                .collect(joining(", "));
        return Failure.failed(
                "the pool is too small: no host is left for %s. Add to `hosts`, raise a host's `nodes`, or destroy a domain. %s%s"
                        .formatted(
                                wanted,
                                sent.isEmpty()
                                        ? "Nothing was claimed."
                                        : "Another run took hosts meanwhile; this one keeps none.",
                                Node.quoted(lines)));
    }
}
