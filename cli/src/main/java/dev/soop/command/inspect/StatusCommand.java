package dev.soop.command.inspect;

import dev.soop.base.ExitCode;
import dev.soop.base.Failure;
import dev.soop.command.DomainCommand;
import dev.soop.command.output.StatusView;
import dev.soop.definition.NodeId;
import dev.soop.deploy.Context;
import dev.soop.deploy.Observed;
import dev.soop.deploy.Observer;
import dev.soop.deploy.Selection;
import dev.soop.deploy.Status;
import dev.soop.node.Machine;
import dev.soop.node.record.Depth;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        description = "Show what runs where, and how it differs from the last deploy.",
        footer = {
            "",
            "Examples:",
            "  soop status production --check",
            "  soop status production --format ansible > inventory.yaml"
        })
final class StatusCommand extends DomainCommand {
    @Option(names = "--check", description = "Exit with 5 if anything differs.")
    private boolean check;

    @Option(
            names = "--format",
            paramLabel = "FORMAT",
            description = "List the nodes instead, as ansible or ssh-config.")
    private @Nullable String format;

    @Override
    public int run(Context context) {
        if (format != null) {
            Selection.requireAmong(format, NodeInventory.FORMATS, "there is no format");
        }
        Observed observed = new Observer(context).inspect(check ? Depth.ALL : Depth.STAMPS);
        Status status = Status.seenFromOutside(context, observed);
        Map<String, Object> document = StatusView.fields(status);
        List<String> lines = format == null
                ? StatusView.lines(status)
                : nodes(context, observed).as(format);
        if (format != null) {
            document.put("formatted", String.join("\n", lines));
        }
        print(document, lines);
        return (check && !status.differences().isEmpty() ? ExitCode.DIFFERENT : ExitCode.DONE).number();
    }

    /** A node that does not answer soop is listed too, since that is when a login is most wanted. */
    private NodeInventory nodes(Context context, Observed observed) {
        Map<NodeId, Machine> machines = new TreeMap<>(observed.machines());
        observed.silent().keySet().forEach(machine -> machines.putIfAbsent(machine.id(), machine));
        Stream.concat(
                        observed.unreachable().stream(),
                        observed.stopped().stream().map(node -> node + " is stopped"))
                .forEach(reason -> opener.warn("left out: " + reason));
        if (machines.isEmpty()) {
            throw Failure.failed(context.domain().id() + " has no nodes to list. Deploy it first.");
        }
        return new NodeInventory(soop.caller, List.copyOf(machines.values()));
    }
}
