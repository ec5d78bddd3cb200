package dev.soop.deploy.rollout;

import dev.soop.base.Failure;
import dev.soop.definition.NodeId;
import dev.soop.deploy.Context;
import dev.soop.deploy.Event;
import dev.soop.deploy.Observed;
import dev.soop.deploy.ObservedNode;
import dev.soop.deploy.Part;
import dev.soop.deploy.Plan;
import dev.soop.node.Deployment;
import dev.soop.node.Unit;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** For a recovery: gives each group the members of the last deployment that passed, and lets the others leave. */
final class GroupRecovery {
    private final Context context;
    private final BiConsumer<NodeId, Failure> trouble;
    private final Map<Part, Group> groups = new LinkedHashMap<>();

    GroupRecovery(
            Context context,
            Collection<Plan.ServicePlan> services,
            Observed before,
            Observed now,
            Set<NodeId> touched,
            BiConsumer<NodeId, Failure> trouble) {
        this.context = context;
        this.trouble = trouble;
        for (Plan.ServicePlan service : services) {
            service.before().current().ifPresent(committed -> {
                // A node that is silent now is still a member.
                List<ObservedNode> nodes = before.holders(service.name())
                        .map(old -> now.all().stream()
                                .filter(seen -> seen.node().equals(old.node()))
                                .findFirst()
                                .orElse(old))
                        .toList();
                nodes.stream()
                        .flatMap(seen -> seen.placements().stream())
                        .flatMap(placement -> placement.units().stream())
                        .filter(Unit::inGroup)
                        .map(unit -> new Part(service.name(), unit.component()))
                        .distinct()
                        .forEach(part -> add(part, committed, nodes, touched));
            });
        }
    }

    private void add(Part part, Deployment committed, List<ObservedNode> nodes, Set<NodeId> touched) {
        List<Replica> staying = new ArrayList<>();
        List<ObservedNode> newcomers = new ArrayList<>();
        for (ObservedNode seen : nodes) {
            seen.unit(committed, part.component())
                    .or(() -> seen.currentUnit(part.component()).filter(unit -> !touched.contains(seen.id())))
                    .ifPresentOrElse(unit -> staying.add(new Replica(seen, unit)), () -> newcomers.add(seen));
        }
        if (!staying.isEmpty()) {
            groups.put(part, new Group(staying, Group.members(newcomers, part)));
        }
    }

    @Nullable
    Group group(Part part) {
        return groups.get(part);
    }

    /** Newcomers leave a sound group first, since the earlier release may know nothing of groups. */
    void begin() {
        for (Group group : groups.values()) {
            try {
                group.announce();
                if (group.staying().stream().allMatch(Replica::serving)) {
                    release(group);
                }
            } catch (Failure e) {
                context.tell(new Event.Warning(Failure.describe(e)));
            }
        }
    }

    /** The rest leave once the earlier members are back. */
    void finish() {
        for (Group group : groups.values()) {
            try {
                release(group);
            } catch (Failure e) {
                trouble.accept(group.staying().get(0).seen().id(), e);
            }
        }
    }

    /** A newcomer that could not leave runs on: the group may have no majority without it. */
    boolean stillNeeds(ObservedNode seen, String component) {
        Group group = groups.get(new Part(seen.id().service(), component));
        return group != null
                && group.leaving().stream().anyMatch(member -> member.seen().equals(seen));
    }

    private void release(Group group) {
        group.release(context, group.leaving().stream().map(Replica::seen).toList());
    }
}
