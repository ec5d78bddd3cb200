package dev.soop.deploy;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.soop.base.Failure;
import dev.soop.node.Deployment;
import dev.soop.node.ServiceRecord;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * An earlier artifact with the config that it had, on the nodes and ports that there are now. It all comes from the nodes.
 *
 * @param selection each SERVICE or SERVICE@VERSION; none means those that the last deploy changed
 */
public record RollbackGoal(Context context, List<String> selection) implements Goal {
    @Override
    public Desired given(Observed observed) {
        Map<String, String> versions = new HashMap<>();
        List<String> names = new ArrayList<>();
        for (String word : selection) {
            String[] parts = word.split("@", 2);
            names.add(parts[0]);
            if (parts.length == 2) {
                versions.put(parts[0], parts[1]);
            }
        }
        List<String> services = Selection.deployed(context, observed, names);
        List<DesiredService> earlier = (names.isEmpty() ? lastChanged(services, observed) : services)
                .stream()
                        .map(name -> earlier(name, versions.get(name), observed))
                        .toList();
        return Desired.among(context.domain(), earlier, observed);
    }

    private static List<String> lastChanged(List<String> services, Observed observed) {
        List<String> reversible = services.stream()
                .filter(name -> !waysBack(observed.record(name)).isEmpty())
                .toList();
        List<String> unfinished = reversible.stream()
                .filter(name -> observed.record(name).pending() != null)
                .toList();
        if (!unfinished.isEmpty() || reversible.isEmpty()) {
            return reversible.isEmpty() ? services : unfinished;
        }
        Function<String, Instant> since =
                name -> Instant.parse(observed.record(name).deployments().get(0).since());
        Instant last =
                reversible.stream().map(since).max(Comparator.naturalOrder()).orElseThrow();
        return reversible.stream()
                .filter(name -> since.apply(name).equals(last))
                .toList();
    }

    /** After an unfinished deploy, the first way back is the deployment that it was to replace. */
    private static List<Deployment> waysBack(ServiceRecord record) {
        return record.deployments().stream()
                .skip(record.pending() == null ? 1 : 0)
                .toList();
    }

    private DesiredService earlier(String service, @Nullable String version, Observed observed) {
        ServiceRecord record = observed.record(service);
        List<Deployment> ways = waysBack(record);
        if (ways.isEmpty()) {
            throw Failure.badInput("%s has no earlier deployment in %s to go back to. Deploy one with SERVICE@VERSION."
                    .formatted(service, context.domain().id()));
        }
        Deployment target = ways.stream()
                .filter(way -> version == null || version.equals(way.version()) || version.equals(way.label()))
                .findFirst()
                .orElseThrow(() -> Failure.badInput("the nodes of %s do not keep version %s. They keep %s."
                        .formatted(
                                service,
                                version,
                                ways.stream().map(Deployment::label).collect(joining(", ")))));
        if (!record.allows(target)) {
            throw Planner.tooOld(service, target, requireNonNull(record.floor()));
        }
        return DesiredService.again(
                service, target, record.deployments().get(0), observed, DesiredService.Intent.ROLLBACK);
    }
}
