package dev.soop.deploy.rollout;

import dev.soop.deploy.Context;
import dev.soop.deploy.Event;
import dev.soop.deploy.ObservedNode;
import dev.soop.node.Facts;
import dev.soop.node.Node;
import dev.soop.node.NodeFailure;
import dev.soop.node.Unit;
import dev.soop.smoke.Readiness;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Drain, stop, switch, start, wait until ready: the one procedure of deploys, rollbacks, snapshots and restores. */
enum Restarter {
    /** A drain hook that fails leaves the component running, and fails the run. */
    DRAINED,
    /** For a stop that has to happen: a drain hook that fails does not prevent it. */
    FORCED;

    /** What only comes back is not held to its public ports: it was no better before. */
    Event.Ready restart(Context context, Replica replica) {
        long begun = System.nanoTime();
        Node node = replica.seen().node();
        afterDrain(
                context,
                replica.seen(),
                replica.component(),
                drain -> node.processes().switchTo(replica.unit(), drain));
        Facts.Running running =
                this == DRAINED ? Readiness.awaitPublic(node, replica.unit()) : Readiness.await(node, replica.unit());
        return new Event.Ready(
                node.id(), replica.component(), Duration.ofNanos(System.nanoTime() - begun), context.note(running));
    }

    /** For a component that is to start again. What its hooks left running stays, since they will not run again. */
    void stop(Context context, ObservedNode seen, String component) {
        afterDrain(context, seen, component, drain -> seen.node().processes().stop(component, drain));
    }

    void remove(Context context, ObservedNode seen, String component) {
        afterDrain(context, seen, component, drain -> seen.node().processes().remove(component, drain));
    }

    private void afterDrain(
            Context context,
            ObservedNode seen,
            String component,
            Function<Unit.@Nullable Command, Optional<String>> change) {
        Optional<String> warning;
        try {
            warning = change.apply(seen.drain(component));
        } catch (NodeFailure e) {
            if (this == DRAINED || e.kind() != NodeFailure.Kind.COMMAND) {
                throw e;
            }
            warning = change.apply(null);
        }
        warning.map(Event.Warning::new).ifPresent(context::tell);
    }
}
