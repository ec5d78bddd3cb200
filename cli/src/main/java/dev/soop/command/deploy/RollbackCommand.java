package dev.soop.command.deploy;

import dev.soop.command.DomainCommand;
import dev.soop.deploy.Context;
import dev.soop.deploy.Engine;
import dev.soop.deploy.RollbackGoal;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        description = "Go back to the previous deployment, with the config that it had.",
        footer = {"", "Examples:", "  soop rollback production", "  soop rollback production directory@1.1.0"})
final class RollbackCommand extends DomainCommand {
    @Parameters(
            index = "1..*",
            paramLabel = "SERVICE[@VERSION]",
            description = "Default: those that the last deploy changed.")
    private List<String> services = List.of();

    @Mixin
    private WaitOption waitOption = new WaitOption();

    @Override
    public int run(Context context) {
        Engine.Options options = new Engine.Options(consent(), true, waitOption.timeout(), repository(context));
        return new OutcomeView(output())
                .print(new Engine(context).deploy(new RollbackGoal(context, services), options));
    }
}
