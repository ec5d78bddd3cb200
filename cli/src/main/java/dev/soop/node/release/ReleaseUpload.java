package dev.soop.node.release;

import static java.util.stream.Collectors.joining;

import dev.soop.base.Failure;
import dev.soop.node.Call;
import dev.soop.node.Release;
import dev.soop.node.Script;
import dev.soop.node.Shipment;
import dev.soop.node.Stock;
import dev.soop.node.Unit;
import dev.soop.node.process.StartFailure;
import dev.soop.node.script.NodeShell;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** What stage.sh gets: the files that the node lacks, and where it has the others. */
final class ReleaseUpload {
    /** Below this size, sending a file costs less than a process that copies it from another path. */
    private static final long WORTH_COPYING = 4096;

    private final Release release;
    private final List<Release.Item> send = new ArrayList<>();
    private final Map<String, StringBuilder> inPlace = new TreeMap<>();
    private final Map<Integer, StringBuilder> copiesByMode = new TreeMap<>();
    private final StringBuilder moved = new StringBuilder();

    private ReleaseUpload(Release release, Stock stock, Set<String> damaged) {
        this.release = release;
        for (Release.Item item : items(release)) {
            String samePath = stock.byLine().get(item.line());
            String otherPath = stock.byDigest().get(item.sha256());
            if (damaged.contains(item.path())
                    || (samePath == null && (otherPath == null || item.size() < WORTH_COPYING))) {
                send.add(item);
                continue;
            } else if (samePath != null) {
                inPlace.computeIfAbsent(samePath, name -> new StringBuilder()).append("./" + item.path() + "\n");
            } else {
                moved.append(otherPath + "\n./" + item.path() + "\n");
            }
            copiesByMode
                    .computeIfAbsent(item.mode(), mode -> new StringBuilder())
                    .append("./" + item.path() + "\0");
        }
    }

    /** The node checks every digest. Copies of its own that fail the check are sent in a second try. */
    static void deliver(NodeShell shell, Release release, Stock stock, Shipment.Progress progress) {
        Call.Reply reply = new ReleaseUpload(release, stock, Set.of()).send(shell, progress);
        if (reply.status() == NodeShell.DAMAGED) {
            reply = new ReleaseUpload(release, stock, damaged(release, reply)).send(shell, progress);
        }
        if (reply.status() == NodeShell.DAMAGED && reply.errors().isBlank()) {
            throw Failure.failed("%s of %s did not match its digest on the node. Was it changed during the deploy?"
                    .formatted(String.join(", ", damaged(release, reply)), release.component()));
        }
        boolean hookFailed = reply.output().startsWith("failed ");
        new StartFailure(shell, release.component(), release.id())
                .check(
                        (hookFailed ? "the install hook of " : "staging ") + release.component(),
                        reply,
                        release.install() == null ? "" : release.install().text());
    }

    private static Set<String> damaged(Release release, Call.Reply reply) {
        Set<String> damaged = new TreeSet<>();
        items(release).forEach(item -> damaged.add(item.path()));
        reply.output().lines().forEach(damaged::remove);
        return damaged;
    }

    /** soop's own two are checked like the rest, but are no part of the id: a new soop is no reason to restart. */
    static List<Release.Item> items(Release release) {
        List<Release.Item> items = new ArrayList<>(release.items());
        items.add(Release.Item.of("launch", 0644, Script.named("launch").text()));
        items.add(Release.Item.of("supervise", 0644, Script.named("supervise").text()));
        return items;
    }

    private Call.Reply send(NodeShell shell, Shipment.Progress progress) {
        UploadArchive archive = new UploadArchive(instructions(), send);
        Call.Reply reply = send(shell, archive, shell.remote() && archive.worthCompressing(), progress);
        return reply.status() == NodeShell.NO_GZIP ? send(shell, archive, false, progress) : reply;
    }

    private Call.Reply send(NodeShell shell, UploadArchive archive, boolean gzip, Shipment.Progress progress) {
        Unit.Command install = Objects.requireNonNullElse(release.install(), new Unit.Command("", 0));
        Script script = shell.script(
                "stage",
                release.component(),
                release.id(),
                String.valueOf(install.seconds()),
                install.text(),
                gzip ? "gzip" : "plain");
        return shell.send(new Call(
                script,
                out -> archive.write(out, gzip, progress),
                install.patience().plusMinutes(8)));
    }

    private List<Release.Item> instructions() {
        List<Release.Item> items = new ArrayList<>();
        items.add(Release.Item.of(
                "manifest",
                0600,
                items(release).stream().map(Release.Item::line).collect(joining())));
        copiesByMode.forEach((mode, paths) ->
                items.add(Release.Item.of("modes/" + Integer.toOctalString(mode), 0600, paths.toString())));
        items.add(Release.Item.of("reuse/moved", 0600, moved.toString()));
        inPlace.forEach((source, paths) -> {
            String name = "reuse/" + items.size();
            items.add(Release.Item.of(name + ".from", 0600, source + "\n"));
            items.add(Release.Item.of(name + ".list", 0600, paths.toString()));
        });
        return items;
    }
}
