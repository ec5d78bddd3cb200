package dev.soop.e2e.model;

import dev.soop.e2e.model.Definition.Component;
import dev.soop.e2e.model.ModelNode.Damage;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;

/** What the docs promise, with nothing of soop in it. Each command changes the model, and returns its exit code. */
final class Model {
    private static final int DEPLOYMENTS_KEPT = 5;

    private record Snapshot(Map<String, ModelNode> nodes, List<Definition> deployments) {}

    final NavigableMap<String, ModelNode> nodes = new TreeMap<>();
    /** The generated secret; empty until a process has shown it. */
    String token = "";

    private final Map<String, Snapshot> snapshots = new TreeMap<>();
    /** Newest first. */
    private List<Definition> deployments = List.of();

    Optional<Definition> current() {
        return deployments.stream().findFirst();
    }

    List<String> snapshots() {
        return List.copyOf(snapshots.keySet());
    }

    int deploy(Definition wanted, boolean yes) {
        return change(wanted, yes, deployments);
    }

    int rollback(boolean yes) {
        if (deployments.size() < 2) {
            return 2;
        }
        Definition present = deployments.get(0);
        Definition target = deployments.get(1);
        for (String role : present.roles()) {
            target = target.scaled(role, present.count(role));
        }
        return change(target, yes, deployments.subList(2, deployments.size()));
    }

    private int change(Definition wanted, boolean yes, List<Definition> earlier) {
        Map<String, List<Component>> places = wanted.nodes();
        if (!yes && losesData(places)) {
            return 2;
        }
        boolean works = wanted.flaw() == Definition.Flaw.NONE;
        if (works || deployments.isEmpty()) {
            places.keySet().forEach(name -> nodes.putIfAbsent(name, new ModelNode()));
        }
        nodes.forEach((name, node) -> {
            if (places.containsKey(name)) {
                node.link(places.get(name));
                node.damage = Damage.NONE;
            }
        });
        if (!works) {
            return 1;
        }
        nodes.keySet().retainAll(places.keySet());
        nodes.forEach((name, node) -> node.running = places.getOrDefault(name, List.of()));
        List<Definition> kept = new ArrayList<>(List.of(wanted));
        earlier.stream()
                .dropWhile(old -> old.number() == wanted.number())
                .limit(DEPLOYMENTS_KEPT - 1)
                .forEach(kept::add);
        deployments = kept;
        return 0;
    }

    private boolean losesData(Map<String, List<Component>> places) {
        return nodes.entrySet().stream()
                .anyMatch(node -> places.containsKey(node.getKey())
                        ? node.getValue().strandsData(places.get(node.getKey()))
                        : !node.getValue().notes().isEmpty());
    }

    int snapshot(String name) {
        if (!nodes.keySet().equals(current().orElseThrow().nodes().keySet())
                || any(node -> node.damage != Damage.NONE)) {
            return 1;
        }
        Map<String, ModelNode> copies = new TreeMap<>();
        nodes.forEach((key, node) -> {
            node.snapshots.add(name);
            copies.put(key, node.copy());
        });
        snapshots.put(name, new Snapshot(copies, deployments));
        return 0;
    }

    /** A snapshot is on the nodes, so it needs the very ones that it was taken of. */
    boolean complete(String name) {
        return nodes.values().stream()
                        .filter(node -> node.snapshots.contains(name))
                        .count()
                == snapshots.get(name).nodes().size();
    }

    int restore(String name, boolean yes) {
        if (!yes || !complete(name)) {
            return 2;
        }
        Snapshot snapshot = snapshots.get(name);
        nodes.keySet().retainAll(snapshot.nodes().keySet());
        nodes.replaceAll((key, present) -> {
            ModelNode restored = snapshot.nodes().get(key).copy();
            restored.snapshots.addAll(present.snapshots);
            return restored;
        });
        deployments = snapshot.deployments();
        return 0;
    }

    /** With its last node a service is gone, and starts anew. */
    void lose(String name) {
        nodes.remove(name);
        if (nodes.isEmpty()) {
            deployments = List.of();
            snapshots.clear();
            token = "";
        }
    }

    /** Whether, without this node's, a readable copy of the record is left. */
    boolean recordIsAlsoBeside(String name) {
        return any(node -> !node.equals(nodes.get(name)) && node.damage != Damage.RECORD_AND_BACKUP);
    }

    private boolean any(Predicate<ModelNode> test) {
        return nodes.values().stream().anyMatch(test);
    }
}
