package dev.soop.command.deploy;

import dev.soop.command.ConsentPrompt;
import dev.soop.command.DomainOpener;
import java.util.List;
import picocli.CommandLine.Option;

/** The option that approves changes to a domain with {@code approval: true}. */
final class ApproveOption {
    @Option(
            names = "--approve",
            paramLabel = "DOMAIN",
            description = "Approve the change to a domain that asks for that.")
    private List<String> domains = List.of();

    ConsentPrompt consent(DomainOpener opener) {
        return opener.consent(domains);
    }
}
