package dev.soop.command;

import dev.soop.deploy.Context;
import dev.soop.deploy.Engine;
import dev.soop.deploy.RollbackGoal;
import java.util.ArrayList;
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
    private List<String> services = new ArrayList<>();

    @Mixin
    private Waiting waiting = new Waiting();

    @Override
    int run(Context context) {
        Engine.Options options = new Engine.Options(consent(), true, waiting.patience(), repository(context));
        return visits.report(new Engine(context).deploy(new RollbackGoal(context, services), options));
    }
}
