package dev.soop.deploy;

import dev.soop.base.ExitCode;
import dev.soop.base.Failure;
import dev.soop.base.Parallel;
import dev.soop.deploy.lock.DomainLock;
import dev.soop.deploy.plan.Safeguards;
import dev.soop.deploy.rollout.Downtime;
import dev.soop.node.Deployment;
import dev.soop.node.ServiceRecord;
import dev.soop.node.record.RecordFile;
import dev.soop.provider.Snapshots;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BinaryOperator;

/** Takes, lists and deletes a domain's snapshots. */
public record Snapshotter(Context context, Duration patience) {
    public List<Snapshot> list() {
        return Snapshot.all(context, new Observer(context).glance().requireAnswers());
    }

    /** @param live whether the services keep running, so that each node is saved as a power cut would leave it */
    public Snapshot take(String name, boolean live) {
        if (!name.matches("[a-z0-9][a-z0-9.-]{0,39}")) {
            throw Failure.badInput("\"" + name
                    + "\" cannot name a snapshot. Use up to 40 lower-case letters, digits, dots and hyphens.");
        }
        return DomainLock.holding(
                context, patience, lock -> take(name, live, lock.acquire().requireAnswers()));
    }

    public Snapshot delete(String name, Consent consent) {
        return DomainLock.holding(context, patience, lock -> {
            Observed observed = lock.acquire().requireAnswers();
            Snapshot snapshot = Snapshot.named(name, Snapshot.all(context, observed), context);
            new Safeguards(context, consent).beforeRemoval("this deletes the snapshot " + name);
            discard(snapshot.parts(), observed);
            return snapshot;
        });
    }

    private Snapshot take(String name, boolean live, Observed observed) {
        requireSettled(observed);
        List<Snapshot> earlier = Snapshot.all(context, observed);
        earlier.stream().filter(other -> other.name().equals(name)).forEach(other -> {
            if (other.complete()) {
                throw Failure.badInput(
                        "there is a snapshot " + name + " already. Choose another name, or delete it with --delete.");
            }
            discard(other.parts(), observed);
        });
        Snapshots snapshots = context.provider().snapshots();
        List<ObservedNode> nodes = List.copyOf(observed.nodes().values());
        // The newest, whatever this machine's clock says.
        Instant now = earlier.stream()
                .map(other -> other.taken().plusMillis(1))
                .reduce(Instant.now(), BinaryOperator.maxBy(Comparator.naturalOrder()))
                .truncatedTo(ChronoUnit.MILLIS);
        List<Snapshots.Part> parts = new CopyOnWriteArrayList<>();
        try {
            new Downtime(context, live ? List.of() : nodes)
                    .during(() -> Parallel.each(nodes, node -> {
                        context.tell(new Event.Working(node.id(), "saving"));
                        parts.add(snapshots.take(
                                new Snapshots.Part(name, node.id(), nodes.size(), now, ""), node.node()));
                        context.tell(new Event.Done(node.id(), "saved"));
                    }));
            Parallel.each(parts, snapshots::finish);
        } catch (Failure e) {
            if (e.exitCode() == ExitCode.FAILED) {
                discard(parts, observed);
            }
            throw e;
        }
        return new Snapshot(name, now, parts);
    }

    /** A restore deploys what the records say, so they must all say one thing. */
    private void requireSettled(Observed observed) {
        for (String service : Selection.deployed(context, observed, List.of())) {
            ServiceRecord record = observed.record(service);
            int expected = record.current().map(Deployment::nodeCount).orElse(0);
            boolean whole = observed.nodes(service).size() == expected
                    && observed.nodes(service).stream()
                            .noneMatch(node -> node.facts().recordFile() != RecordFile.SOUND
                                    || record.current()
                                            .map(node::units)
                                            .orElse(List.of())
                                            .isEmpty());
            if (record.pending() != null || !whole) {
                throw Failure.failed(
                        "%s is not as its last deploy left it, so a snapshot could not be restored. Run %s first."
                                .formatted(service, context.command("deploy")));
            }
        }
    }

    private void discard(List<Snapshots.Part> parts, Observed observed) {
        Snapshots snapshots = context.provider().snapshots();
        Parallel.each(
                parts,
                part -> snapshots.delete(
                        part, Restorer.nodeOf(part, snapshots, observed).orElse(null)));
    }
}
