package dev.soop.command;

import dev.soop.base.Failure;
import dev.soop.command.output.Terminal;
import dev.soop.definition.DomainDefinition;
import dev.soop.deploy.Consent;
import java.util.List;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** Consent from the command line or, only where a person is there, from a question. */
@API(status = API.Status.INTERNAL)
public record ConsentPrompt(
        Terminal terminal, boolean yes, @Nullable String confirmedId, List<String> approved, Runnable beforeAsking)
        implements Consent {
    @Override
    public void confirm(String consequence) {
        if (yes) {
            return;
        } else if (!terminal.interactive()) {
            throw Failure.badInput(consequence + ". Pass --yes to go on. Nothing was changed.");
        } else if (!ask(consequence + ". Go on? [y/N] ").matches("(?i)y|yes")) {
            throw Failure.badInput("not confirmed. Nothing was changed.");
        }
    }

    @Override
    public void confirmByName(String consequence, String domainId) {
        if (confirmedId == null && !terminal.interactive()) {
            throw Failure.badInput("%s, in a protected environment. Pass --confirm %s to go on. Nothing was changed."
                    .formatted(consequence, domainId));
        }
        String given = confirmedId == null
                ? ask(consequence + ". The environment is protected; type " + domainId + " to go on: ")
                : confirmedId;
        if (!given.equals(domainId)) {
            throw Failure.badInput(
                    "\"%s\" is not the domain's id, %s. Nothing was changed.".formatted(given, domainId));
        }
    }

    @Override
    public void approve(DomainDefinition domain) {
        requireApprovable(domain);
        if (!approvedAlready(domain)
                && !ask(domain.id() + " needs approval. Deploy this? [y/N] ").matches("(?i)y|yes")) {
            throw Failure.badInput(domain.id() + " did not get approval, and was not changed.");
        }
    }

    /** Fails where approval is not given and nobody could be asked for it. */
    public void requireApprovable(DomainDefinition domain) {
        if (!approvedAlready(domain) && !terminal.interactive()) {
            throw Failure.badInput("%s needs approval. Pass --approve %s to go on. Nothing was changed."
                    .formatted(domain.id(), domain.name()));
        }
    }

    private boolean approvedAlready(DomainDefinition domain) {
        return yes || approved.contains(domain.name()) || approved.contains(domain.id());
    }

    private String ask(String question) {
        beforeAsking.run();
        terminal.err().print(question.startsWith("this ") ? "T" + question.substring(1) : question);
        terminal.err().flush();
        return terminal.readLine().strip();
    }
}
