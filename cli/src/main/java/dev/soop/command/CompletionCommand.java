package dev.soop.command;

import dev.soop.deploy.Selection;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        description = "Print a script that completes commands, options, domains and environments.",
        footer = {"", "Examples:", "  source <(soop completion bash)", "  soop completion zsh > ~/.soop-completion.zsh"
        })
final class CompletionCommand extends Subcommand {
    @Parameters(paramLabel = "SHELL", description = "bash or zsh.")
    private String shell = "";

    @Override
    int execute() {
        Selection.requireAmong(shell, List.of("bash", "zsh"), "there is no completion for");
        String script = Completion.script(Soop.model(soop.caller, soop.terminal));
        return soop.output()
                .result(Map.of("script", script), () -> script.lines().toList());
    }
}
