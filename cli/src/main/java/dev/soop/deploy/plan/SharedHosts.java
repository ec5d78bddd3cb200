package dev.soop.deploy.plan;

import static java.util.stream.Collectors.joining;

import dev.soop.definition.NodeId;
import dev.soop.deploy.DesiredService;
import dev.soop.deploy.Plan;
import dev.soop.node.Machine;
import dev.soop.node.PortWish;
import dev.soop.node.Share;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apiguardian.api.API;

/** What it means for a plan that its nodes share hosts: ports that only one can have, and risks to warn of. */
@API(status = API.Status.INTERNAL)
public final class SharedHosts {
    private record Placed(DesiredService service, Machine machine) {
        NodeId id() {
            return machine.id();
        }

        List<PortWish> wishes() {
            return service.wishes(id().role());
        }

        boolean inGroup() {
            return Topology.components(service, id()).stream()
                    .anyMatch(
                            name -> service.definition().component(name).hooks().formGroup());
        }
    }

    private final List<Placed> nodes = new ArrayList<>();

    /** @param added machines beside those that the plan saw */
    public SharedHosts(Plan plan, List<Machine> added) {
        Map<NodeId, Machine> machines = new HashMap<>(plan.observed().machines());
        added.forEach(machine -> machines.put(machine.id(), machine));
        for (Plan.ServicePlan service : plan.services()) {
            for (Plan.NodePlan node : service.nodes()) {
                Machine machine = machines.get(node.id());
                if (machine != null) {
                    nodes.add(new Placed(service.desired(), machine));
                }
            }
        }
    }

    /** Fails as {@link #claimPorts} would, and claims nothing. */
    public void checkPorts() {
        Map<String, NodeId> wanted = new HashMap<>();
        for (Placed node : nodes) {
            node.machine().share().ifPresent(share -> checkPorts(node, share, wanted));
        }
    }

    private static void checkPorts(Placed node, Share share, Map<String, NodeId> wanted) {
        String host = node.machine().location();
        for (PortWish wish : node.wishes().stream().filter(PortWish::fixed).toList()) {
            NodeId holder = wanted.computeIfAbsent(
                    host + " " + wish.number(),
                    first -> share.holder(wish.number()).orElse(node.id()));
            if (!holder.equals(node.id())) {
                throw wish.refused(node.id(), holder, host);
            }
        }
    }

    public void claimPorts() {
        checkPorts();
        nodes.forEach(node -> node.machine().share().ifPresent(share -> share.claimPorts(node.wishes())));
    }

    public Set<String> warnings() {
        Set<String> warnings = new LinkedHashSet<>();
        Map<List<String>, List<Placed>> members = new LinkedHashMap<>();
        for (Placed node : nodes) {
            String role = node.id().role();
            node.machine()
                    .share()
                    .ifPresent(share -> warnings.addAll(
                            share.warnings(node.service().nodes(role).size())));
            if (node.inGroup()) {
                members.computeIfAbsent(
                                List.of(
                                        node.id().service(),
                                        role,
                                        node.machine().location()),
                                first -> new ArrayList<>())
                        .add(node);
            }
        }
        for (List<Placed> together : members.values()) {
            if (together.size() > 1
                    && together.stream().anyMatch(node -> node.machine().share().isPresent())) {
                warnings.add("%s are members of one group and share the host %s, so they fail together with it."
                        .formatted(
                                together.stream().map(node -> node.id().name()).collect(joining(", ")),
                                together.get(0).machine().location()));
            }
        }
        return warnings;
    }
}
