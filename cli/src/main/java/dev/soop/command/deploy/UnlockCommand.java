package dev.soop.command.deploy;

import dev.soop.command.DomainCommand;
import dev.soop.deploy.Context;
import dev.soop.deploy.Engine;
import java.util.List;
import picocli.CommandLine.Command;

@Command(
        description = "End a domain's lock before its lease does.",
        footer = {"", "Example:", "  soop unlock production"})
final class UnlockCommand extends DomainCommand {
    public record Document(String domain, boolean changed, List<String> holders) {}

    @Override
    public int run(Context context) {
        List<String> holders = new Engine(context).unlock(consent());
        String id = context.domain().id();
        String line =
                holders.isEmpty() ? id + " is not locked." : "Ended the lock of " + String.join(" and ", holders) + ".";
        return print(new Document(id, !holders.isEmpty(), holders), line);
    }
}
