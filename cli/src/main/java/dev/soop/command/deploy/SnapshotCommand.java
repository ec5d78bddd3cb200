package dev.soop.command.deploy;

import dev.soop.base.Failure;
import dev.soop.command.DomainCommand;
import dev.soop.command.output.Output;
import dev.soop.definition.NodeId;
import dev.soop.deploy.Context;
import dev.soop.deploy.Snapshot;
import dev.soop.deploy.Snapshotter;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Save every node of a domain. Its services stop meanwhile, unless --live.",
        footer = {"", "Examples:", "  soop snapshot production before-2.0", "  soop snapshot production --list"})
final class SnapshotCommand extends DomainCommand {
    public record SnapshotRow(String name, String taken, boolean complete, List<String> nodes) {
        static SnapshotRow of(Snapshot snapshot) {
            return new SnapshotRow(
                    snapshot.name(),
                    snapshot.taken().truncatedTo(ChronoUnit.SECONDS).toString(),
                    snapshot.complete(),
                    snapshot.nodes().stream().map(NodeId::name).toList());
        }
    }

    public record Document(String domain, List<SnapshotRow> snapshots) {}

    @Parameters(index = "1", arity = "0..1", paramLabel = "NAME", description = "Default: the time in UTC.")
    private String name = "";

    @Option(names = "--live", description = "Keep the services running. The nodes are then not saved at one moment.")
    private boolean live;

    @Option(names = "--list", description = "List the snapshots, oldest first.")
    private boolean list;

    @Option(names = "--delete", description = "Delete the snapshot NAME.")
    private boolean delete;

    @Mixin
    private WaitOption waitOption = new WaitOption();

    @Override
    public int run(Context context) {
        if (Stream.of(live, list, delete).filter(Boolean::booleanValue).count() > 1) {
            throw Failure.badInput("give at most one of --live, --list and --delete.");
        } else if (delete && name.isEmpty()) {
            throw Failure.badInput("name the snapshot to delete. --list shows them.");
        }
        Snapshotter snapshots = new Snapshotter(context, waitOption.timeout());
        String id = context.domain().id();
        if (list) {
            List<SnapshotRow> lines =
                    snapshots.list().stream().map(SnapshotRow::of).toList();
            List<String> table = Output.table(lines, SnapshotCommand::row);
            return print(new Document(id, lines), lines.isEmpty() ? List.of(id + " has no snapshots.") : table);
        }
        String now = Instant.now()
                .truncatedTo(ChronoUnit.SECONDS)
                .toString()
                .replaceAll("[-:Z]", "")
                .replace('T', '-');
        SnapshotRow line = SnapshotRow.of(
                delete ? snapshots.delete(name, consent()) : snapshots.take(name.isEmpty() ? now : name, live));
        String text = delete
                ? "Deleted the snapshot " + line.name() + "."
                : "Saved. `soop restore %s %s` goes back to it."
                        .formatted(context.domain().arguments(), line.name());
        return print(new Document(id, List.of(line)), text);
    }

    private static List<String> row(SnapshotRow line) {
        return List.of(
                line.name(),
                line.taken(),
                Output.count(line.nodes().size(), "node"),
                line.complete() ? "" : "incomplete");
    }
}
