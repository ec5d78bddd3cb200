package dev.soop.command.setup;

import dev.soop.command.Soop;
import dev.soop.command.Subcommand;
import dev.soop.deploy.Selection;
import java.util.List;
import java.util.Map;
import org.apiguardian.api.API;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        description = "Print a script that completes commands, options, domains and environments.",
        footer = {"", "Examples:", "  source <(soop completion bash)", "  soop completion zsh > ~/.soop-completion.zsh"
        })
@API(status = API.Status.INTERNAL)
public final class CompletionCommand extends Subcommand {
    @Parameters(paramLabel = "SHELL", description = "bash or zsh.")
    private String shell = "";

    @Override
    public int execute() {
        Selection.requireAmong(shell, List.of("bash", "zsh"), "there is no completion for");
        String script = CompletionScript.script(Soop.model(soop.caller, soop.terminal));
        return soop.output()
                .result(Map.of("script", script), () -> script.lines().toList());
    }
}
