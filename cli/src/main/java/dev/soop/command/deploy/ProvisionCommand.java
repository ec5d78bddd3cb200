package dev.soop.command.deploy;

import dev.soop.command.DomainCommand;
import dev.soop.command.output.Output;
import dev.soop.deploy.Context;
import dev.soop.deploy.DefinedGoal;
import dev.soop.deploy.Engine;
import dev.soop.node.Machine;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        description = "Create a domain's missing nodes, and deploy nothing.",
        footer = {"", "Example:", "  soop provision production"})
final class ProvisionCommand extends DomainCommand {
    public record NodeRow(String name, String environment, String address, String externalAddress, boolean created) {
        static NodeRow of(Machine machine, boolean created) {
            return new NodeRow(
                    machine.id().name(), machine.environment(), machine.address(), machine.externalAddress(), created);
        }

        List<String> row() {
            return List.of(name, environment, externalAddress, created ? "created" : "exists");
        }
    }

    public record Document(String domain, boolean changed, List<NodeRow> nodes) {}

    @Parameters(index = "1..*", paramLabel = "SERVICE[@VERSION]", description = "Only the nodes of these services.")
    private List<String> services = List.of();

    @Mixin
    private WaitOption waitOption = new WaitOption();

    @Override
    public int run(Context context) {
        DefinedGoal goal = new DefinedGoal(context, catalog(context), services);
        List<NodeRow> nodes = new Engine(context)
                .provision(goal, consent(), waitOption.timeout()).stream()
                        .map(node -> NodeRow.of(node.machine(), node.created()))
                        .toList();
        Document document = new Document(context.domain().id(), nodes.stream().anyMatch(NodeRow::created), nodes);
        return print(document, Output.table(nodes, NodeRow::row));
    }
}
