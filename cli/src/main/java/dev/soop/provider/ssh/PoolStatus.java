package dev.soop.provider.ssh;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;

import dev.soop.base.Failure;
import dev.soop.base.Parallel;
import dev.soop.node.Machine;
import dev.soop.node.NodeFailure;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * The pool at one moment, with each host once.
 *
 * @param down why each host that did not answer is missing
 * @param repeats second names of hosts
 */
record PoolStatus(List<HostStatus> hosts, Map<PoolMember, String> down, List<String> repeats) {
    /** Asks all hosts at once, but for those known to be down. Any trouble other than silence is an error. */
    static PoolStatus of(List<PoolMember> pool, Map<PoolMember, String> knownDown) {
        return of(
                pool,
                knownDown,
                e -> e instanceof NodeFailure failure && failure.kind() == NodeFailure.Kind.UNREACHABLE);
    }

    /** For looking only: a host with any trouble counts as down. */
    static PoolStatus ofThoseThatAnswer(List<PoolMember> pool) {
        return of(pool, Map.of(), any -> true);
    }

    private static PoolStatus of(
            List<PoolMember> pool, Map<PoolMember, String> knownDown, Predicate<Failure> meansDown) {
        Map<PoolMember, String> down = new ConcurrentHashMap<>(knownDown);
        Map<PoolMember, Failure> errors = new ConcurrentHashMap<>();
        List<Optional<HostStatus>> answers = Parallel.map(pool, member -> {
            try {
                return knownDown.containsKey(member) ? Optional.empty() : Optional.of(member.look());
            } catch (Failure e) {
                if (meansDown.test(e)) {
                    down.put(member, Failure.describe(e));
                } else {
                    errors.put(member, e);
                }
                return Optional.empty();
            }
        });
        List<Failure> failures = pool.stream()
                .flatMap(member -> Stream.ofNullable(errors.get(member)))
                .toList();
        if (!failures.isEmpty()) {
            throw new Failure(
                    failures.get(0).exitCode(),
                    failures.stream().map(Failure::describe).distinct().collect(joining("\n")),
                    failures.get(0));
        }
        List<HostStatus> hosts = new ArrayList<>();
        List<String> repeats = new ArrayList<>();
        Map<String, HostStatus> byMark = new HashMap<>();
        for (HostStatus seen : answers.stream().flatMap(Optional::stream).toList()) {
            // The identity is a good guess, so it never hides a claim.
            List<String> marks = seen.claims().isEmpty() ? List.of(seen.identity()) : seen.marks();
            Optional<HostStatus> first = marks.stream()
                    .flatMap(mark -> Stream.ofNullable(byMark.get(mark)))
                    .findFirst();
            if (first.isPresent()) {
                repeats.add(
                        seen.member() + " is the same host as " + first.get().member());
            } else {
                hosts.add(seen);
                byMark.putIfAbsent(seen.identity(), seen);
                marks.forEach(mark -> byMark.put(mark, seen));
            }
        }
        return new PoolStatus(hosts, down, repeats);
    }

    /** The nodes, by domain. */
    Map<String, List<Machine>> machines() {
        return hosts.stream()
                .<Machine>flatMap(HostStatus::machines)
                .collect(groupingBy(machine -> machine.id().domain()));
    }

    List<String> reasons() {
        return down.entrySet().stream()
                .sorted(Comparator.comparingInt(entry -> entry.getKey().position()))
                .map(Map.Entry::getValue)
                .toList();
    }
}
