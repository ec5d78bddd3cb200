package dev.soop.provider;

import static java.util.Objects.requireNonNull;

import dev.soop.base.Parallel;
import dev.soop.node.Node;
import java.time.Instant;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Snapshots that are copies of a node's folders, kept on that node. */
final class FolderSnapshots implements Snapshots {
    private static final Pattern LINE = Pattern.compile("(\\S+) soop-snapshot 1 (\\d{1,9}) (\\d{1,18})");

    @Override
    public List<Part> list(String domain, List<Node> nodes) {
        return Parallel.map(
                        nodes,
                        node -> node.files()
                                .snapshot("list", "", "")
                                .lines()
                                .map(LINE::matcher)
                                .filter(Matcher::matches)
                                .map(line -> new Part(
                                        line.group(1),
                                        node.id(),
                                        Integer.parseInt(line.group(2)),
                                        Instant.ofEpochMilli(Long.parseLong(line.group(3))),
                                        line.group(1)))
                                .toList())
                .stream()
                .flatMap(List::stream)
                .toList();
    }

    @Override
    public Part take(Part part, Node node) {
        node.files()
                .snapshot(
                        "take",
                        part.name(),
                        "soop-snapshot 1 " + part.of() + " " + part.taken().toEpochMilli());
        return new Part(part.name(), part.node(), part.of(), part.taken(), part.name());
    }

    @Override
    public void restore(Part part, @Nullable Node node) {
        requireNonNull(node).snapshot("restore", part.name(), "");
    }

    @Override
    public void delete(Part part, @Nullable Node node) {
        requireNonNull(node).snapshot("delete", part.name(), "");
    }
}
