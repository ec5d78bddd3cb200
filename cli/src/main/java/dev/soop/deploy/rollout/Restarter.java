package dev.soop.deploy.rollout;

import dev.soop.deploy.Event;
import dev.soop.deploy.ObservedNode;
import dev.soop.node.Node;
import dev.soop.node.NodeFailure;
import dev.soop.node.Unit;
import dev.soop.smoke.Readiness;
import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Drain, stop, switch, start, wait until ready: the one procedure of deploys, rollbacks, snapshots and restores. */
enum Restarter {
    /** A drain hook that fails leaves the component running, and fails the run. */
    DRAINED,
    /** For a stop that has to happen: a drain hook that fails does not prevent it. */
    FORCED;

    Event.Ready restart(Replica replica) {
        long begun = System.nanoTime();
        Node node = replica.seen().node();
        afterDrain(
                replica.seen(), replica.component(), drain -> node.processes().switchTo(replica.unit(), drain));
        String note = Readiness.await(node, replica.unit()).note();
        return new Event.Ready(node.id(), replica.component(), Duration.ofNanos(System.nanoTime() - begun), note);
    }

    void stop(ObservedNode seen, String component) {
        afterDrain(seen, component, drain -> seen.node().processes().stop(component, drain));
    }

    private void afterDrain(ObservedNode seen, String component, Consumer<Unit.@Nullable Command> change) {
        try {
            change.accept(seen.drain(component));
        } catch (NodeFailure e) {
            if (this == DRAINED || e.kind() != NodeFailure.Kind.COMMAND) {
                throw e;
            }
            change.accept(null);
        }
    }
}
