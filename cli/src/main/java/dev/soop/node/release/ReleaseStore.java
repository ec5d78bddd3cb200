package dev.soop.node.release;

import static java.util.stream.Collectors.toSet;

import dev.soop.base.Redactor;
import dev.soop.definition.SystemPackage;
import dev.soop.node.Call;
import dev.soop.node.Release;
import dev.soop.node.Script;
import dev.soop.node.Shipment;
import dev.soop.node.Stock;
import dev.soop.node.script.LimitedBuffer;
import dev.soop.node.script.NodeOutput;
import dev.soop.node.script.NodeShell;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apiguardian.api.API;

/** Puts releases on a node, with the user and the packages that they need. */
@API(status = API.Status.INTERNAL)
public record ReleaseStore(NodeShell shell) {
    /** Fewer bytes are sent without asking whether the node has them elsewhere. */
    private static final long WORTH_ASKING = 256 << 10;

    /** BusyBox's grep tries each pattern on each line. */
    private static final int FEW_DIGESTS = 100;

    /** Makes the service user and installs the missing packages. Without a service user it does nothing. */
    public void prepare(List<SystemPackage> packages) {
        if (shell.machine().layout().user() != null) {
            new NodeSetup(packages, NodeSetup.USUAL_LOCK_PATIENCE)
                    .apply(shell, shell.machine().id());
        }
    }

    /** The files that the node has, and which of the wanted releases are ready there. */
    public Stock stock(List<Release> wanted) {
        return stock(wanted, false);
    }

    /** @param neighbours whether to look at the other nodes of a shared host too */
    public Stock stock(List<Release> wanted, boolean neighbours) {
        List<String> names = wanted.stream()
                .map(release -> release.component() + "/" + release.id())
                .toList();
        return stock(
                names, digests(wanted.stream().flatMap(release -> ReleaseUpload.items(release).stream())), neighbours);
    }

    /** @param digests the files of interest, since all manifests together may not fit the heap; none means all */
    public Stock stock(List<String> releases, Set<String> digests, boolean neighbours) {
        Stock stock = new Stock(new HashSet<>(), new HashMap<>(), new HashMap<>());
        List<String> arguments = new ArrayList<>(
                List.of(digests.size() > FEW_DIGESTS ? "" : String.join("\n", digests), neighbours ? "host" : "node"));
        arguments.addAll(releases);
        NodeOutput lines = new NodeOutput(
                new Redactor(), 1, parser(stock, digest -> digests.isEmpty() || digests.contains(digest)));
        shell.ask("listing its releases", shell.script("inventory", arguments), NodeShell.TIME_TO_READ, lines);
        return stock;
    }

    /** The manifest of a release, which is empty if the node cannot give it. */
    public BaseRelease base(String component, String id) {
        Script read = shell.script(
                "read", "releases/" + component + "/" + id + "/manifest", String.valueOf(LimitedBuffer.LIMIT));
        return new BaseRelease(component, shell.ask(read, Call.USUAL_PATIENCE).output());
    }

    /** Builds, verifies and installs a release beside the running one, sending only what the stock lacks. */
    public void stage(Release release, Stock stock, Shipment.Progress progress) {
        ReleaseUpload.deliver(shell, release, null, stock, progress);
    }

    /**
     * The same, with work and bytes in proportion to what differs from the release {@code running}.
     *
     * @return false, with nothing changed, if that is not like {@code base} or too unlike the new one
     */
    public boolean stageFrom(
            BaseRelease base, String running, Release release, boolean neighbours, Shipment.Progress progress) {
        ManifestDelta delta =
                base.deltaTo(running, ReleaseUpload.items(release)).orElse(null);
        if (delta == null) {
            return false;
        }
        Stock stock = delta.changed().stream().mapToLong(Release.Item::size).sum() < WORTH_ASKING
                ? Stock.NONE
                : stock(List.of(), digests(delta.changed().stream()), neighbours);
        return ReleaseUpload.deliver(shell, release, delta, stock, progress);
    }

    private static Set<String> digests(Stream<Release.Item> items) {
        return items.map(Release.Item::sha256).collect(toSet());
    }

    private static Consumer<String> parser(Stock stock, Predicate<String> useful) {
        return new Consumer<>() {
            private String release = "";

            @Override
            public void accept(String line) {
                String[] words = line.split(" ", 3);
                if (line.startsWith("ready ")) {
                    stock.ready().add(words[1]);
                } else if (line.startsWith("release ")) {
                    release = words[1];
                } else if (words.length == 3 && !release.contains(".damaged.") && useful.test(words[1])) {
                    stock.byLine().put(line + "\n", release);
                    stock.byDigest().put(words[1], release + "/" + words[2]);
                }
            }
        };
    }
}
