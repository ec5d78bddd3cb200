package dev.soop.deploy.rollout;

import dev.soop.base.Failure;
import dev.soop.definition.NodeId;
import dev.soop.definition.Role;
import dev.soop.deploy.Context;
import dev.soop.deploy.DesiredService;
import dev.soop.deploy.Event;
import dev.soop.deploy.ObservedNode;
import dev.soop.deploy.Plan;
import dev.soop.node.Deployment;
import dev.soop.node.Node;
import dev.soop.node.Release;
import dev.soop.node.ServiceRecord;
import dev.soop.node.Stock;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.stream.Stream;

/**
 * Keeps the files of earlier working copies on the nodes while these come and go, since no repository has them. They go
 * to a role's new nodes, and from nodes that are about to be removed to one that stays.
 */
record SpareFiles(Context context, Plan plan, LockedNodes lockedNodes, DeployedFiles files) {
    /** More would cost much and add little. */
    private static final int NEW_NODES = 2;

    /** @param record as it has just been committed */
    void spread(Plan.ServicePlan service, ServiceRecord record) {
        List<NodeId> staying = service.nodes().stream().map(Plan.NodePlan::id).toList();
        Map<String, Set<NodeId>> keepers = new TreeMap<>();
        for (NodeId node : staying) {
            Set<NodeId> chosen = keepers.computeIfAbsent(node.role(), role -> new TreeSet<>());
            if (lockedNodes.created(node) && chosen.size() < NEW_NODES) {
                chosen.add(node);
            }
        }
        for (ObservedNode leaving : plan.removals()) {
            String role = leaving.id().role();
            if (leaving.id().service().equals(service.name())) {
                staying.stream()
                        .min(Comparator.comparing(node -> !node.role().equals(role)))
                        .ifPresent(keepers.computeIfAbsent(role, absent -> new TreeSet<>())::add);
            }
        }
        keepers.values().removeIf(Set::isEmpty);
        for (Deployment earlier : record.deployments()) {
            if (!keepers.isEmpty()
                    && earlier.workingCopy()
                    && earlier.serial() != service.desired().deployment().serial()) {
                try {
                    DesiredService deployed = DesiredService.asDeployed(service.name(), earlier, plan.observed());
                    keepers.forEach((role, nodes) -> nodes.forEach(
                            node -> send(deployed, role, lockedNodes.get(node).node())));
                } catch (Failure e) {
                    context.tell(new Event.Warning(
                            "a rollback to " + earlier.label() + " may not work: " + Failure.describe(e)));
                }
            }
        }
    }

    private void send(DesiredService deployed, String roleName, Node node) {
        Role role = deployed.definition().roles().get(roleName);
        Stock stock = node.releases().stock(List.of());
        List<Release.Item> lacking = Stream.ofNullable(role)
                .flatMap(known -> known.components().stream())
                .flatMap(component -> deployed.definition().component(component).files().stream())
                .map(file -> deployed.artifact().entry(file.source()))
                .distinct()
                .filter(entry -> stock.find(entry.sha256()).isEmpty())
                .map(entry -> new Release.Item(
                        "files/" + entry.path(), 0600, entry.size(), entry.sha256(), files.content(deployed, entry)))
                .toList();
        if (!lacking.isEmpty()) {
            String id = deployed.deployment().digest().replace(':', '-') + "." + UUID.randomUUID();
            node.releases().stage(new Release("_spare", id, lacking, List.of(), null), stock, (sent, total) -> {});
        }
    }
}
