package dev.soop.deploy.rollout;

import dev.soop.definition.SystemPackage;
import dev.soop.deploy.Context;
import dev.soop.deploy.Event;
import dev.soop.deploy.ObservedNode;
import dev.soop.deploy.Plan;
import dev.soop.node.Node;
import dev.soop.node.Release;
import dev.soop.node.Stock;
import java.util.List;

/** Puts the new releases of a node beside the running ones. Nothing that runs is disturbed. */
record Staging(Context context) {
    void stage(List<Step> steps) {
        prepare(steps.stream().filter(step -> step.action() != Plan.Action.KEEP).toList());
        List<Release> releases =
                steps.stream().filter(Step::needsStaging).map(Step::release).toList();
        if (releases.isEmpty()) {
            return;
        }
        ObservedNode seen = steps.get(0).seen();
        Node node = seen.node();
        context.tell(new Event.Working(node.id(), "staging"));
        Stock stock =
                seen.facts().record() == null ? Stock.NONE : node.releases().stock(releases);
        for (Release release : releases) {
            if (!stock.has(release)) {
                node.releases()
                        .stage(
                                release,
                                stock,
                                (sent, total) -> context.tell(new Event.Uploading(node.id(), sent, total)));
            }
        }
        context.tell(new Event.Working(node.id(), "staged"));
    }

    /** Also for a release that is only started again: it may have stopped because its package was removed. */
    private void prepare(List<Step> starting) {
        if (starting.isEmpty() || starting.get(0).node().machine().layout().user() == null) {
            return;
        }
        Node node = starting.get(0).node();
        List<SystemPackage> packages = starting.stream()
                .flatMap(step -> step.release().packages().stream())
                .distinct()
                .toList();
        context.tell(new Event.Working(node.id(), packages.isEmpty() ? "preparing" : "preparing packages"));
        node.releases().prepare(packages);
    }
}
