package dev.soop.provider.cloud;

import dev.soop.definition.NodeId;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Which of a domain's machines are its nodes. Every run that sees the same machines decides the same. */
record NodeSelection(List<TaggedInstance> all) {
    private static final Comparator<TaggedInstance> PRECEDENCE = Comparator.comparing(
                    (TaggedInstance guest) -> !guest.ready())
            .thenComparing(TaggedInstance::failed)
            .thenComparing(guest -> guest.instance().launched())
            .thenComparing(TaggedInstance::id);

    /** The machine that is the node, or is to become it. */
    Optional<TaggedInstance> chosen(NodeId node) {
        return all.stream()
                .filter(guest -> guest.node().equals(node) && !superseded(guest))
                .min(PRECEDENCE);
    }

    /** Includes a twin that has been used: only the engine can tell which of two has the newer data. */
    List<TaggedInstance> members() {
        return all.stream().filter(guest -> !spare(guest)).toList();
    }

    /** Twins that were never used, and machines that a restore has replaced. */
    List<TaggedInstance> spares() {
        return all.stream().filter(this::spare).toList();
    }

    /** Adds machines that are too new to be listed. */
    NodeSelection including(List<TaggedInstance> launched) {
        return new NodeSelection(Stream.concat(all.stream(), launched.stream().filter(guest -> !has(guest)))
                .toList());
    }

    boolean has(TaggedInstance guest) {
        return all.stream().anyMatch(other -> other.id().equals(guest.id()));
    }

    private boolean spare(TaggedInstance guest) {
        return superseded(guest) || (!guest.ready() && !chosen(guest.node()).equals(Optional.of(guest)));
    }

    private boolean superseded(TaggedInstance guest) {
        return all.stream()
                .anyMatch(other ->
                        other.ready() && other.tag(TaggedInstance.REPLACES).equals(Optional.of(guest.id())));
    }
}
