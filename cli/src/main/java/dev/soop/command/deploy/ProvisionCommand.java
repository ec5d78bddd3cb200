package dev.soop.command.deploy;

import dev.soop.command.DomainCommand;
import dev.soop.command.WaitOption;
import dev.soop.command.output.Output;
import dev.soop.deploy.Context;
import dev.soop.deploy.DefinedGoal;
import dev.soop.deploy.Engine;
import java.util.ArrayList;
import java.util.List;
import org.apiguardian.api.API;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        description = "Create a domain's missing nodes, and deploy nothing.",
        footer = {"", "Example:", "  soop provision production"})
@API(status = API.Status.INTERNAL)
public final class ProvisionCommand extends DomainCommand {
    public record Made(String name, String environment, String address, String externalAddress, boolean created) {}

    public record Document(String domain, boolean changed, List<Made> nodes) {}

    @Parameters(index = "1..*", paramLabel = "SERVICE[@VERSION]", description = "Only the nodes of these services.")
    private List<String> services = new ArrayList<>();

    @Mixin
    private WaitOption waitOption = new WaitOption();

    @Override
    public int run(Context context) {
        List<Made> nodes = new Engine(context)
                        .provision(
                                new DefinedGoal(context, catalog(context), services), consent(), waitOption.patience())
                        .stream()
                        .map(node -> new Made(
                                node.machine().id().name(),
                                node.machine().environment(),
                                node.machine().address(),
                                node.machine().externalAddress(),
                                node.created()))
                        .toList();
        Document document = new Document(context.domain().id(), nodes.stream().anyMatch(Made::created), nodes);
        List<List<String>> rows = nodes.stream()
                .map(node -> List.of(
                        node.name(), node.environment(), node.externalAddress(), node.created() ? "created" : "exists"))
                .toList();
        return output().result(document, () -> Output.table("", rows));
    }
}
