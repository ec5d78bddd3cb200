package dev.soop.deploy;

import static java.util.stream.Collectors.joining;

import dev.soop.artifact.Artifact;
import dev.soop.base.Failure;
import dev.soop.base.Parallel;
import dev.soop.definition.NodeId;
import dev.soop.deploy.lock.LockToken;
import dev.soop.node.Deployment;
import dev.soop.node.Facts;
import dev.soop.node.Machine;
import dev.soop.node.ServiceRecord;
import dev.soop.provider.Provider;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apiguardian.api.API;

/**
 * A domain as it was seen.
 *
 * @param twins second machines with a node's name, such as a replaced host that came back
 * @param silent nodes that the provider lists but that did not answer, with the reason
 * @param stopped nodes that are switched off, so that nothing is known of them
 * @param partial whether a whole environment could not be asked
 * @param unreachable why each place that might hold more nodes could not be asked
 */
public record Observed(
        NavigableMap<NodeId, ObservedNode> nodes,
        List<ObservedNode> twins,
        Map<Machine, Failure> silent,
        List<String> unreachable,
        List<NodeId> stopped,
        boolean partial) {

    public static Observed of(List<ObservedNode> seen, Map<Machine, Failure> silent, Provider.Inventory inventory) {
        Comparator<ObservedNode> freshness =
                Comparator.comparing(node -> node.service().revision());
        NavigableMap<NodeId, ObservedNode> nodes = new TreeMap<>();
        List<ObservedNode> twins = new ArrayList<>();
        for (ObservedNode node : seen.stream().sorted(freshness.reversed()).toList()) {
            if (nodes.putIfAbsent(node.id(), node) != null) {
                twins.add(node);
            }
        }
        return new Observed(nodes, twins, silent, inventory.unreachable(), inventory.stopped(), inventory.partial());
    }

    /** The same domain with other nodes seen. */
    @API(status = API.Status.INTERNAL)
    public Observed with(List<ObservedNode> seen, List<ObservedNode> surplus) {
        Observed sorted = of(seen, silent, new Provider.Inventory(List.of(), unreachable, stopped, partial));
        return new Observed(
                sorted.nodes,
                Stream.concat(sorted.twins.stream(), surplus.stream()).toList(),
                silent,
                unreachable,
                stopped,
                partial);
    }

    /** Every machine that may have a copy of a service's record or files. */
    @API(status = API.Status.INTERNAL)
    public Stream<ObservedNode> holders(String service) {
        return all().stream().filter(node -> node.id().service().equals(service));
    }

    public List<String> services() {
        return Stream.of(
                        all().stream().map(ObservedNode::id),
                        silent.keySet().stream().map(Machine::id),
                        stopped.stream())
                .flatMap(ids -> ids)
                .map(NodeId::service)
                .distinct()
                .sorted()
                .toList();
    }

    public List<ObservedNode> nodes(String service) {
        return nodes.values().stream()
                .filter(node -> node.id().service().equals(service))
                .toList();
    }

    public List<ObservedNode> all() {
        return Stream.concat(nodes.values().stream(), twins.stream()).toList();
    }

    public ServiceRecord record(String service) {
        return holders(service)
                .map(ObservedNode::service)
                .max(Comparator.comparing(ServiceRecord::revision))
                .orElse(ServiceRecord.EMPTY);
    }

    public Map<NodeId, Machine> machines() {
        Map<NodeId, Machine> machines = new HashMap<>();
        nodes.forEach((id, node) -> machines.put(id, node.node().machine()));
        return machines;
    }

    /** The definition of a deployment, from whichever node has a sound copy. */
    @API(status = API.Status.INTERNAL)
    public Artifact outline(String service, Deployment deployment) {
        Failure failure = Failure.failed("no node has the definition of %s %s any more. Deploy that service."
                .formatted(service, deployment.label()));
        for (ObservedNode node : holders(service).toList()) {
            try {
                Optional<Artifact> outline =
                        node.node().files().outline(deployment.digest()).map(Artifact::fromOutline);
                if (outline.isPresent()) {
                    return outline.get();
                }
            } catch (Failure e) {
                failure = e;
            }
        }
        throw failure;
    }

    /** Who is changing the domain now, as far as another run can tell. */
    Optional<String> lockedBy(LockToken self) {
        return all().stream()
                .flatMap(node -> Stream.ofNullable(node.facts().lease()))
                .filter(lease -> !self.outlives(lease))
                .map(Facts.Lease::holder)
                .findFirst();
    }

    /** For work that cannot be done on a part of the nodes. */
    public Observed requireAnswers() {
        if (!silent.isEmpty()) {
            throw Failure.failed(
                    silent.values().stream().map(Failure::describe).sorted().collect(joining("\n")));
        }
        return requireWhole();
    }

    /** Nodes in an environment that could not be asked must not be taken for gone. */
    @API(status = API.Status.INTERNAL)
    public Observed requireWhole() {
        if (partial) {
            throw Failure.failed(String.join("\n", unreachable) + "\nNothing was changed.");
        }
        return this;
    }

    @API(status = API.Status.INTERNAL)
    public Observed probed() {
        return with(Parallel.map(all(), ObservedNode::probed), List.of());
    }
}
