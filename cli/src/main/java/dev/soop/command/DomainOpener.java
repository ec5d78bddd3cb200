package dev.soop.command;

import dev.soop.base.Secret;
import dev.soop.command.output.DeployProgress;
import dev.soop.command.output.Output;
import dev.soop.command.output.Terminal;
import dev.soop.definition.DomainDefinition;
import dev.soop.definition.Workspace;
import dev.soop.deploy.Context;
import dev.soop.deploy.Event;
import dev.soop.node.Operator;
import dev.soop.provider.Federation;
import dev.soop.provider.Providers;
import java.io.Console;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.apiguardian.api.API;

/** Opens domains for a command. Each provider is closed whatever happens. */
@API(status = API.Status.INTERNAL)
public record DomainOpener(Soop soop, Workspace workspace, DeployProgress progress) {
    public static DomainOpener of(Soop soop) {
        return new DomainOpener(soop, soop.workspace(), new DeployProgress(soop.output(), soop.caller));
    }

    public <T> T open(DomainDefinition domain, Function<Context, T> work) {
        Operator operator = operator();
        try (Federation provider = new Federation(
                domain.environment().name(),
                domain.otherEnvironments(),
                name -> Providers.open(
                        soop.caller,
                        name.equals(domain.environment().name()) ? domain.environment() : workspace.environment(name),
                        operator))) {
            return work.apply(new Context(soop.caller, domain, provider, soop.redactor, progress));
        } finally {
            progress.clear();
        }
    }

    public Operator operator() {
        return new TerminalOperator(soop.terminal, soop.acceptNewHostKeys, progress);
    }

    public Output output() {
        progress.clear();
        return soop.output();
    }

    public ConsentPrompt consent(List<String> approved) {
        return new ConsentPrompt(soop.terminal, soop.yes, soop.confirm, approved, progress::clear);
    }

    public void warn(String message) {
        progress.accept(new Event.Warning(message));
    }

    /** The person at the terminal, if there is one, and what they said on the command line. */
    private record TerminalOperator(Terminal terminal, boolean acceptsNewHostKeys, DeployProgress progress)
            implements Operator {
        @Override
        @SuppressWarnings("SystemConsoleNull")
        public synchronized Optional<Secret> askSecret(String question) {
            if (!terminal.interactive()) {
                return Optional.empty();
            }
            progress.clear();
            Console console = System.console();
            if (console != null && terminal.in().equals(System.in)) {
                return Optional.ofNullable(console.readPassword("%s", question))
                        .map(typed -> new Secret(new String(typed)));
            }
            terminal.err().print(question);
            return Optional.of(new Secret(terminal.readLine()));
        }

        @Override
        public void warn(String message) {
            progress.accept(new Event.Warning(message));
        }
    }
}
