package dev.soop.command;

import dev.soop.base.Secret;
import dev.soop.command.output.DeployProgress;
import dev.soop.command.output.Terminal;
import dev.soop.deploy.Event;
import dev.soop.node.Operator;
import java.io.Console;
import java.util.Optional;

/** The person at the terminal, if there is one, and what they said on the command line. */
record TerminalOperator(Terminal terminal, boolean acceptsNewHostKeys, DeployProgress progress) implements Operator {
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
