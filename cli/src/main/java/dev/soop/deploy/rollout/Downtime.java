package dev.soop.deploy.rollout;

import dev.soop.base.ExitCode;
import dev.soop.base.Failure;
import dev.soop.base.Parallel;
import dev.soop.deploy.Context;
import dev.soop.deploy.Event;
import dev.soop.deploy.ObservedNode;
import dev.soop.node.Facts;
import dev.soop.node.Node;
import dev.soop.node.Unit;
import dev.soop.smoke.Readiness;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.apiguardian.api.API;

/** Stops nodes in dependency order for some work, and starts again what ran, whether or not the work succeeds. */
@API(status = API.Status.INTERNAL)
public record Downtime(Context context, List<ObservedNode> nodes) {
    private record Program(ObservedNode seen, Unit unit) {}

    public void during(Runnable work) {
        Failure failure = null;
        try {
            stop();
            work.run();
        } catch (Failure e) {
            failure = e;
        }
        try {
            ranks().values().forEach(rank -> Parallel.each(rank, this::start));
        } catch (Failure e) {
            String before = failure == null ? "" : Recovery.explain(failure) + "\n";
            throw new Failure(
                    ExitCode.NOT_RESTORED,
                    before + Recovery.explain(e) + "\nNot everything runs again. Run " + context.command("deploy")
                            + ".",
                    e);
        }
        if (failure != null) {
            throw failure;
        }
    }

    public void stop() {
        ranks().descendingMap()
                .values()
                .forEach(rank -> Parallel.each(rank, program -> {
                    String component = program.unit().component();
                    context.tell(new Event.Working(program.seen().id(), "stopping " + component));
                    NodeRemoval.evenUndrained(
                            program.seen().drain(component),
                            drain -> program.seen().node().processes().stop(component, drain));
                }));
    }

    private void start(Program program) {
        Node node = program.seen().node();
        long begun = System.nanoTime();
        node.processes().switchTo(program.unit(), null);
        String note = Readiness.await(node, program.unit()).note();
        context.tell(new Event.Ready(
                node.id(), program.unit().component(), Duration.ofNanos(System.nanoTime() - begun), note));
    }

    private NavigableMap<Integer, List<Program>> ranks() {
        NavigableMap<Integer, List<Program>> ranks = new TreeMap<>();
        for (ObservedNode seen : nodes) {
            seen.facts().components().forEach((component, running) -> {
                Unit unit = seen.currentUnit(component)
                        .orElseGet(() ->
                                new Unit(component, running.release(), 0, Map.of(), List.of(), null, null, null, null));
                if (running.state() != Facts.State.STOPPED) {
                    ranks.computeIfAbsent(unit.rank(), rank -> new ArrayList<>())
                            .add(new Program(seen, unit));
                }
            });
        }
        return ranks;
    }
}
