package dev.soop.command.deploy;

import dev.soop.command.DomainCommand;
import dev.soop.deploy.Context;
import dev.soop.deploy.Engine;
import dev.soop.deploy.Restorer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        description = "Bring a domain's data, versions and config back to a snapshot.",
        footer = {"", "Example:", "  soop restore production before-2.0"})
final class RestoreCommand extends DomainCommand {
    @Parameters(index = "1", arity = "0..1", paramLabel = "NAME", description = "Default: the newest snapshot.")
    private String name = "";

    @Mixin
    private WaitOption waitOption = new WaitOption();

    @Override
    public int run(Context context) {
        // What ran before the restore is gone, so a failure has nothing to roll back to.
        Engine.Options options = new Engine.Options(consent(), false, waitOption.timeout(), repository(context));
        return new OutcomeView(output()).print(new Restorer(context, options).restore(name));
    }
}
