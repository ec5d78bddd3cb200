package dev.soop.deploy.rollout;

import dev.soop.definition.Role;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** The order in which the nodes of a component are restarted, so that the others keep serving. */
final class Batches {
    private Batches() {}

    /** First all that serve nobody anyway, then a canary, then {@code maxInFlight} at a time. */
    static <T> List<List<T>> of(List<T> nodes, Predicate<T> serving, int maxInFlight) {
        if (maxInFlight == Role.ALL) {
            return nodes.isEmpty() ? List.of() : List.of(nodes);
        }
        List<List<T>> batches = new ArrayList<>();
        batches.add(nodes.stream().filter(serving.negate()).toList());
        List<T> live = nodes.stream().filter(serving).toList();
        for (int next = 0, size = 1; next < live.size(); next += size, size = maxInFlight) {
            batches.add(live.subList(next, Math.min(live.size(), next + size)));
        }
        batches.removeIf(List::isEmpty);
        return batches;
    }
}
