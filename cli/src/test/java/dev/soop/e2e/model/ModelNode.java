package dev.soop.e2e.model;

import dev.soop.e2e.model.Definition.Component;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** What one node should have. */
final class ModelNode {
    enum Damage {
        NONE,
        RECORD,
        RECORD_AND_BACKUP
    }

    final Set<String> snapshots = new TreeSet<>();
    List<Component> running = List.of();
    Damage damage = Damage.NONE;

    /** Each note, with the folder that it is in. */
    private final Map<String, String> notes = new TreeMap<>();
    /** The names that stand for another's folder. */
    private final Map<String, String> links = new TreeMap<>();

    ModelNode copy() {
        ModelNode copy = new ModelNode();
        copy.snapshots.addAll(snapshots);
        copy.running = running;
        copy.damage = damage;
        copy.notes.putAll(notes);
        copy.links.putAll(links);
        return copy;
    }

    void store(String component, String note) {
        notes.put(note, folder(component));
    }

    /** Each note, whether in use or not, with its folder. */
    Map<String, String> notes() {
        return notes;
    }

    List<String> notesOf(String component) {
        return notes.keySet().stream()
                .filter(note -> folder(component).equals(notes.get(note)))
                .toList();
    }

    /** A component and its former name share a folder, unless each already has data of its own. */
    void link(List<Component> components) {
        for (Component component : components) {
            String name = component.name();
            String former = component.formerly();
            if (former.isEmpty() || folder(former).equals(folder(name))) {
                continue;
            }
            boolean formerIsHere = !notesOf(former).isEmpty()
                    || running.stream().anyMatch(one -> one.name().equals(former));
            if (!formerIsHere) {
                links.put(former, folder(name));
            } else if (notesOf(name).isEmpty()) {
                links.put(name, folder(former));
            }
        }
    }

    /** Whether a note that a process sees now would be seen by none of these. */
    boolean strandsData(List<Component> next) {
        ModelNode after = copy();
        after.link(next);
        return !after.seenBy(next).containsAll(seenBy(running));
    }

    private List<String> seenBy(List<Component> components) {
        return components.stream().flatMap(one -> notesOf(one.name()).stream()).toList();
    }

    private String folder(String name) {
        String target = links.get(name);
        return target == null ? name : folder(target);
    }
}
