package dev.soop.definition.service;

import dev.soop.definition.Component;
import dev.soop.definition.Problems;
import dev.soop.definition.ServiceDefinition;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apiguardian.api.API;

/** Finds components that wait for one another. */
@API(status = API.Status.INTERNAL)
public final class DependencyCycles {
    private DependencyCycles() {}

    /** @param acrossServices whether to report just the cycles that span services; each service reports its own */
    public static void check(Collection<ServiceDefinition> services, boolean acrossServices, Problems problems) {
        Map<String, List<Component.Need>> needs = new LinkedHashMap<>();
        for (ServiceDefinition service : services) {
            service.components()
                    .forEach((name, component) -> needs.put(service.name() + "." + name, component.needs()));
        }
        Set<String> seen = new HashSet<>();
        for (String first : needs.keySet()) {
            // A loop with its own stack, since a file may chain more components than the JVM has frames.
            List<String> path = new ArrayList<>(List.of(first));
            Deque<Iterator<Component.Need>> open = new ArrayDeque<>();
            if (seen.add(first)) {
                open.push(needs.getOrDefault(first, List.of()).iterator());
            }
            while (!open.isEmpty()) {
                if (!open.getFirst().hasNext()) {
                    open.pop();
                    path.remove(path.size() - 1);
                    continue;
                }
                Component.Need need = open.getFirst().next();
                String next = need.service() + "." + need.component();
                if (seen.add(next)) {
                    path.add(next);
                    open.push(needs.getOrDefault(next, List.of()).iterator());
                } else if (path.contains(next)) {
                    List<String> cycle = path.subList(path.indexOf(next), path.size());
                    if (!acrossServices || cycle.stream().anyMatch(name -> !name.startsWith(need.service() + "."))) {
                        problems.add(
                                need.position(),
                                "needs form a cycle: " + String.join(" → ", cycle) + " → " + next
                                        + ". Remove one of them.");
                    }
                }
            }
        }
    }
}
