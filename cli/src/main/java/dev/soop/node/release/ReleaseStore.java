package dev.soop.node.release;

import static java.util.stream.Collectors.toSet;

import dev.soop.base.Redactor;
import dev.soop.definition.SystemPackage;
import dev.soop.node.Release;
import dev.soop.node.Shipment;
import dev.soop.node.Stock;
import dev.soop.node.script.NodeOutput;
import dev.soop.node.script.NodeShell;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.apiguardian.api.API;

/** Puts releases on a node, with the user and the packages that they need. */
@API(status = API.Status.INTERNAL)
public record ReleaseStore(NodeShell shell) {
    /** Makes the service user and installs the missing packages. Without a service user it does nothing. */
    public void prepare(List<SystemPackage> packages) {
        if (shell.machine().layout().user() != null) {
            new NodeSetup(packages, NodeSetup.USUAL_LOCK_PATIENCE)
                    .apply(shell, shell.machine().id());
        }
    }

    /** The files that the node has, and which of the wanted releases are ready there. */
    public Stock stock(List<Release> wanted) {
        List<String> names = wanted.stream()
                .map(release -> release.component() + "/" + release.id())
                .toList();
        Set<String> digests = wanted.stream()
                .flatMap(release -> ReleaseUpload.items(release).stream())
                .map(Release.Item::sha256)
                .collect(toSet());
        return stock(names, digest -> wanted.isEmpty() || digests.contains(digest));
    }

    /** Only the files with a useful digest are kept, since all manifests together may not fit the heap. */
    public Stock stock(List<String> releases, Predicate<String> useful) {
        Stock stock = new Stock(new HashSet<>(), new HashMap<>(), new HashMap<>());
        NodeOutput lines = new NodeOutput(new Redactor(), 1, parser(stock, useful));
        shell.ask("listing its releases", shell.script("inventory", releases), NodeShell.TIME_TO_READ, lines);
        return stock;
    }

    /** Builds, verifies and installs a release beside the running one, sending only what the stock lacks. */
    public void stage(Release release, Stock stock, Shipment.Progress progress) {
        ReleaseUpload.deliver(shell, release, stock, progress);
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
