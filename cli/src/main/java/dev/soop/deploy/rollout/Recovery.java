package dev.soop.deploy.rollout;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import dev.soop.base.ExitCode;
import dev.soop.base.Failure;
import dev.soop.base.Parallel;
import dev.soop.definition.NodeId;
import dev.soop.definition.Role;
import dev.soop.deploy.Context;
import dev.soop.deploy.Event;
import dev.soop.deploy.Observed;
import dev.soop.deploy.ObservedNode;
import dev.soop.deploy.Part;
import dev.soop.deploy.Plan;
import dev.soop.deploy.plan.OpenPorts;
import dev.soop.node.Deployment;
import dev.soop.node.Node;
import dev.soop.node.NodeFailure;
import dev.soop.node.ServiceRecord;
import dev.soop.node.Unit;
import dev.soop.smoke.Readiness;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * Puts the nodes back on the last deployment that passed. It works from what the nodes say, not from what the failed
 * run believes, so it also undoes what a killed run left.
 */
@API(status = API.Status.INTERNAL)
public final class Recovery {
    private record Rollback(ObservedNode seen, Unit unit, int maxInFlight) {
        boolean serving() {
            return seen.serving(unit.component());
        }
    }

    private final Context context;
    private final LockedNodes lockedNodes;
    private final List<Plan.ServicePlan> services;
    private final Map<String, RecordWriter> journals;
    private final Set<NodeId> touched;
    private final Map<String, List<String>> trouble = new ConcurrentHashMap<>();

    Recovery(
            Context context,
            LockedNodes lockedNodes,
            List<Plan.ServicePlan> services,
            Map<String, RecordWriter> journals,
            Set<NodeId> touched) {
        this.context = context;
        this.lockedNodes = lockedNodes;
        this.services = services.stream()
                .filter(service -> journals.containsKey(service.name()))
                .toList();
        this.journals = journals;
        this.touched = touched;
    }

    /** Returns the failure to report, which says how the domain was left. */
    Failure after(Failure cause, boolean restore) {
        if (cause instanceof NodeFailure failure && failure.kind() == NodeFailure.Kind.LOCK_LOST) {
            return report(
                    cause,
                    ExitCode.NOT_RESTORED,
                    List.of("This run has stopped, since another may be at work. " + advice()));
        } else if (services.isEmpty()) {
            return report(cause, ExitCode.FAILED, List.of("Nothing was changed."));
        } else if (!restore && !touched.isEmpty()) {
            journals.values().forEach(journal -> journal.abort(false));
            return report(
                    cause, ExitCode.NOT_RESTORED, List.of("Left as it is, for study (--no-rollback). " + advice()));
        }
        context.tell(new Event.Restoring());
        List<Plan.ServicePlan> reversible =
                services.stream().filter(this::reversible).toList();
        Observed now = lockedNodes.look().probed();
        now.silent().forEach((machine, failure) -> {
            if (touched.contains(machine.id())) {
                note(machine.id(), failure);
            }
        });
        GroupRecovery groups = new GroupRecovery(context, reversible, lockedNodes.before(), now, touched, this::note);
        groups.begin();
        restart(reversible, now, groups);
        groups.finish();
        stopNewcomers(reversible, now, groups);
        List<String> lines = services.stream().map(this::conclude).collect(Collectors.toCollection(ArrayList::new));
        dismissNewNodes(reversible);
        boolean whole = trouble.isEmpty() && reversible.size() == services.size();
        if (whole) {
            closeFirewall();
        }
        if (!trouble.isEmpty()) {
            lines.add(advice());
        }
        return report(cause, whole ? ExitCode.FAILED : ExitCode.NOT_RESTORED, lines);
    }

    private boolean reversible(Plan.ServicePlan service) {
        ServiceRecord record = journal(service).record();
        return record.current().map(record::allows).orElse(true);
    }

    private void restart(List<Plan.ServicePlan> reversible, Observed now, GroupRecovery groups) {
        Map<Integer, Map<Part, List<Rollback>>> ranks = new TreeMap<>();
        for (Plan.ServicePlan service : reversible) {
            for (ObservedNode seen : now.nodes(service.name())) {
                for (Unit unit : committed(service, seen)) {
                    boolean down = touched.contains(seen.id()) && !seen.serving(unit.component());
                    if (down
                            || (!seen.facts().runs(unit)
                                    && (touched.contains(seen.id())
                                            || service.before().pending() != null))) {
                        ranks.computeIfAbsent(unit.rank(), rank -> new LinkedHashMap<>())
                                .computeIfAbsent(new Part(service.name(), unit.component()), part -> new ArrayList<>())
                                .add(new Rollback(seen, unit, maxInFlight(service, seen)));
                    }
                }
            }
        }
        ranks.values()
                .forEach(rank ->
                        Parallel.each(rank.entrySet(), part -> roll(part.getValue(), groups.group(part.getKey()))));
    }

    private void roll(List<Rollback> nodes, @Nullable Group group) {
        int maxInFlight = nodes.get(0).maxInFlight();
        Consumer<List<Rollback>> start =
                batch -> Parallel.each(batch, back -> attempt(back.seen().id(), () -> restore(back)));
        if (group == null) {
            Batches.of(nodes, Rollback::serving, maxInFlight).forEach(start);
            return;
        }
        // Here one member's trouble does hold up the others: stopping another could cost the majority.
        attempt(nodes.get(0).seen().id(), () -> {
            Set<NodeId> members = group.serving();
            Predicate<Rollback> serving = back -> members.contains(back.seen().id());
            group.roll(
                    Batches.of(nodes, serving, maxInFlight),
                    Rollback::seen,
                    serving.and(back -> maxInFlight != Role.ALL),
                    start);
        });
    }

    private void restore(Rollback back) {
        Node node = back.seen().node();
        String component = back.unit().component();
        context.tell(new Event.Working(node.id(), "restoring " + component));
        for (String other : back.seen().stopOrder()) {
            boolean holdsPort = back.seen()
                    .currentUnit(other)
                    .filter(unit -> !Collections.disjoint(
                            unit.ports().values(), back.unit().ports().values()))
                    .isPresent();
            if (holdsPort && !other.equals(component) && !wasCommitted(back.seen(), other)) {
                node.processes().stop(other, null);
            }
        }
        NodeRemoval.evenUndrained(
                back.seen().drain(component), drain -> node.processes().switchTo(back.unit(), drain));
        Readiness.await(node, back.unit());
        context.tell(new Event.Done(node.id(), component + " restored"));
    }

    /** Only now, since the restored components no longer link to them. */
    private void stopNewcomers(List<Plan.ServicePlan> reversible, Observed now, GroupRecovery groups) {
        List<ObservedNode> nodes = reversible.stream()
                .flatMap(service -> now.nodes(service.name()).stream())
                .toList();
        Parallel.each(
                nodes,
                seen -> attempt(seen.id(), () -> {
                    // With its record lost, nothing says what an untouched node should run.
                    boolean known = touched.contains(seen.id())
                            || seen.service().current().isEmpty();
                    for (String component : seen.stopOrder()) {
                        if (known && !wasCommitted(seen, component) && !groups.stillNeeds(seen, component)) {
                            NodeRemoval.evenUndrained(
                                    seen.drain(component),
                                    drain -> seen.node().processes().stop(component, drain));
                        }
                    }
                }));
    }

    /** The nodes of a first deploy stay, for their logs; so does any node that got data. */
    private void dismissNewNodes(List<Plan.ServicePlan> reversible) {
        Set<NodeId> added = reversible.stream()
                .filter(service -> service.before().current().isPresent())
                .flatMap(service -> service.nodes().stream().map(Plan.NodePlan::id))
                .filter(lockedNodes::created)
                .collect(toSet());
        if (!added.isEmpty()) {
            List<ObservedNode> empty = lockedNodes.look().all().stream()
                    .filter(node -> added.contains(node.id())
                            && node.node().equals(lockedNodes.get(node.id()).node())
                            && !node.facts().holdsData())
                    .toList();
            Parallel.each(
                    empty,
                    node -> attempt(
                            node.id(), () -> new NodeRemoval(context, lockedNodes.lock()).remove(List.of(node))));
        }
    }

    private void closeFirewall() {
        try {
            new OpenPorts(context).settle(lockedNodes.look().requireAnswers());
        } catch (Failure e) {
            context.tell(new Event.Warning(
                    "the firewall keeps this run's rules until the next deploy: " + Failure.describe(e)));
        }
    }

    private String conclude(Plan.ServicePlan service) {
        Optional<Deployment> current = service.before().current();
        List<String> problems = trouble.getOrDefault(service.name(), List.of());
        boolean reversible = reversible(service);
        journal(service).abort(reversible && problems.isEmpty() && current.isPresent());
        if (!reversible) {
            return ("%s was not rolled back: version %s started an irreversible migration, so %s must not run on this"
                            + " data. Fix the cause, then deploy that version or a later one; or go back to a snapshot with `soop restore`.")
                    .formatted(
                            service.name(),
                            requireNonNull(journal(service).record().floor()).version(),
                            current.orElseThrow().label());
        } else if (!problems.isEmpty()) {
            return service.name() + " could not be restored everywhere:\n  " + String.join("\n  ", problems);
        }
        return current.map(old -> service.name() + " is back on " + old.label() + ", with its data.")
                .orElseGet(() -> "%s is stopped. Its nodes and logs are kept: see %s, then deploy again or run %s."
                        .formatted(service.name(), context.command("logs"), context.command("destroy")));
    }

    private List<Unit> committed(Plan.ServicePlan service, ObservedNode seen) {
        return service.before().current().map(lockedNodes.get(seen.id())::units).orElse(List.of());
    }

    private boolean wasCommitted(ObservedNode seen, String component) {
        return services.stream()
                .filter(service -> service.name().equals(seen.id().service()))
                .flatMap(service -> committed(service, seen).stream())
                .anyMatch(unit -> unit.component().equals(component));
    }

    private static int maxInFlight(Plan.ServicePlan service, ObservedNode seen) {
        Deployment.Nodes role =
                service.desired().deployment().roles().get(seen.id().role());
        return role == null ? 1 : role.maxInFlight();
    }

    private RecordWriter journal(Plan.ServicePlan service) {
        return requireNonNull(journals.get(service.name()));
    }

    /** One node's trouble must not keep the others from going back. */
    private void attempt(NodeId node, Runnable work) {
        try {
            work.run();
        } catch (Failure e) {
            note(node, e);
        }
    }

    private void note(NodeId node, Failure failure) {
        trouble.computeIfAbsent(node.service(), name -> new CopyOnWriteArrayList<>())
                .add(Failure.describe(failure));
    }

    private String advice() {
        return "%s shows what runs where; %s or %s mends it."
                .formatted(context.command("status"), context.command("deploy"), context.command("rollback"));
    }

    private static Failure report(Failure cause, ExitCode code, List<String> aftermath) {
        return new Failure(code, explain(cause) + "\n" + String.join("\n", aftermath), cause);
    }

    /** The first failure whole, and a line for each other node that failed with it. */
    public static String explain(Failure cause) {
        Stream<String> others = Arrays.stream(cause.getSuppressed())
                .limit(10)
                .map(other -> Failure.describe(other).lines().findFirst().orElse(""));
        return Stream.concat(Stream.of(Failure.describe(cause)), others)
                .distinct()
                .collect(joining("\n"));
    }
}
