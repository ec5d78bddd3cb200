package dev.soop.command.deploy;

import dev.soop.command.DomainCommand;
import dev.soop.command.WaitOption;
import dev.soop.deploy.Context;
import dev.soop.deploy.Engine;
import dev.soop.deploy.RollbackGoal;
import java.util.ArrayList;
import java.util.List;
import org.apiguardian.api.API;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        description = "Go back to the previous deployment, with the config that it had.",
        footer = {"", "Examples:", "  soop rollback production", "  soop rollback production directory@1.1.0"})
@API(status = API.Status.INTERNAL)
public final class RollbackCommand extends DomainCommand {
    @Parameters(
            index = "1..*",
            paramLabel = "SERVICE[@VERSION]",
            description = "Default: those that the last deploy changed.")
    private List<String> services = new ArrayList<>();

    @Mixin
    private WaitOption waitOption = new WaitOption();

    @Override
    public int run(Context context) {
        Engine.Options options = new Engine.Options(consent(), true, waitOption.patience(), repository(context));
        return opener.report(new Engine(context).deploy(new RollbackGoal(context, services), options));
    }
}
