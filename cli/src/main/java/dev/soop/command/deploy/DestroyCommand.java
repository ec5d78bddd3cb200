package dev.soop.command.deploy;

import dev.soop.command.DomainCommand;
import dev.soop.command.output.Output;
import dev.soop.definition.NodeId;
import dev.soop.deploy.Context;
import dev.soop.deploy.Engine;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        description = "Remove a domain's nodes, with their processes and data.",
        footer = {"", "Examples:", "  soop destroy dev", "  soop destroy production gateway --confirm production"})
final class DestroyCommand extends DomainCommand {
    public record Document(String domain, boolean changed, List<String> destroyed) {}

    @Parameters(index = "1..*", paramLabel = "SERVICE", description = "Only these services.")
    private List<String> services = List.of();

    @Mixin
    private WaitOption waitOption = new WaitOption();

    @Override
    public int run(Context context) {
        List<String> nodes = new Engine(context)
                .destroy(services, consent(), waitOption.timeout()).stream()
                        .map(NodeId::name)
                        .toList();
        String id = context.domain().id();
        String line = nodes.isEmpty()
                ? id + " has no nodes."
                : "Destroyed " + Output.count(nodes.size(), "node") + " of " + id + ".";
        return print(new Document(id, !nodes.isEmpty(), nodes), line);
    }
}
