package dev.soop.node.release;

import dev.soop.definition.SystemPackage;
import dev.soop.node.Release;
import dev.soop.node.Shipment;
import dev.soop.node.Stock;
import dev.soop.node.script.NodeShell;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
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
        return parse(shell.ask("listing its releases", shell.script("inventory", names), NodeShell.TIME_TO_READ));
    }

    /** Builds, verifies and installs a release beside the running one, sending only what the stock lacks. */
    public void stage(Release release, Stock stock, Shipment.Progress progress) {
        ReleaseUpload.deliver(shell, release, stock, progress);
    }

    private static Stock parse(String listing) {
        Stock stock = new Stock(new HashSet<>(), new HashMap<>(), new HashMap<>());
        String release = "";
        for (String line : listing.split("\n")) {
            String[] words = line.split(" ", 3);
            if (words[0].equals("ready")) {
                stock.ready().add(words[1]);
            } else if (words[0].equals("release")) {
                release = words[1];
            } else if (words.length == 3 && !release.contains(".damaged.")) {
                stock.byLine().put(line + "\n", release);
                stock.byDigest().put(words[1], release + "/" + words[2]);
            }
        }
        return stock;
    }
}
