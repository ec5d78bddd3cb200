package dev.soop.deploy;

import dev.soop.definition.NodeId;
import dev.soop.node.Node;
import dev.soop.provider.Snapshots;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import org.apiguardian.api.API;

/** A domain's nodes at one moment. */
public record Snapshot(String name, Instant taken, List<Snapshots.Part> parts) {
    /** Oldest first. */
    @API(status = API.Status.INTERNAL)
    public static List<Snapshot> all(Context context, Observed observed) {
        List<Node> nodes = observed.all().stream().map(ObservedNode::node).toList();
        return context.provider().snapshots().list(context.domain().id(), nodes).stream()
                .collect(Collectors.groupingBy(Snapshots.Part::name))
                .entrySet()
                .stream()
                .map(named ->
                        new Snapshot(named.getKey(), named.getValue().get(0).taken(), named.getValue()))
                .sorted(Comparator.comparing(Snapshot::taken).thenComparing(Snapshot::name))
                .toList();
    }

    static Snapshot named(String name, List<Snapshot> all, Context context) {
        Selection.requireAmong(
                name,
                all.stream().map(Snapshot::name).toList(),
                context.domain().id() + " has no snapshot");
        return all.stream()
                .filter(snapshot -> snapshot.name().equals(name))
                .findFirst()
                .orElseThrow();
    }

    public List<NodeId> nodes() {
        return parts.stream().map(Snapshots.Part::node).distinct().sorted().toList();
    }

    /** False if it was interrupted, or a node that held a part is gone. */
    public boolean complete() {
        return nodes().size() == parts.get(0).of();
    }
}
