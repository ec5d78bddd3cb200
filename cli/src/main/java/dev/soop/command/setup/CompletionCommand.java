package dev.soop.command.setup;

import static java.util.stream.Collectors.joining;

import dev.soop.base.Io;
import dev.soop.command.Soop;
import dev.soop.command.Subcommand;
import dev.soop.deploy.Selection;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.PositionalParamSpec;
import picocli.CommandLine.Parameters;

@Command(
        description = "Print a script that completes commands, options, domains and environments.",
        footer = {"", "Examples:", "  source <(soop completion bash)", "  soop completion zsh > ~/.soop-completion.zsh"
        })
final class CompletionCommand extends Subcommand {
    /** The folder whose files an operand names, by the operand's label. */
    private static final Map<String, String> FOLDERS =
            Map.of("DOMAIN", "domains", "FROM", "domains", "TO", "domains", "ENV", "environments");

    @Parameters(paramLabel = "SHELL", description = "bash or zsh.")
    private String shell = "";

    @Override
    public int execute() {
        Selection.requireAmong(shell, List.of("bash", "zsh"), "there is no completion for");
        String script = script(Soop.model(soop.caller, soop.terminal));
        return print(Map.of("script", script), script.lines().toList());
    }

    /** One script for bash and zsh: picocli's, which loads zsh's bashcompinit itself, with the workspace's names added. */
    private static String script(CommandLine root) {
        List<CommandSpec> commands = root.getSubcommands().values().stream()
                .map(CommandLine::getCommandSpec)
                .toList();
        String valued = commands.stream()
                .flatMap(command -> command.options().stream())
                .filter(option -> option.arity().min() > 0)
                .flatMap(option -> Stream.of(option.names()))
                .distinct()
                .collect(joining(" "));
        String operands = commands.stream()
                .flatMap(command -> command.positionalParameters().stream()
                        .filter(operand -> FOLDERS.containsKey(operand.paramLabel()))
                        .map(operand -> entry(command, operand)))
                .collect(joining(" "));
        return AutoComplete.bash("soop", root) + "\n"
                + Io.resource(CompletionCommand.class, "complete-names.sh")
                        .replace("@OPTIONS@", valued)
                        .replace("@OPERANDS@", operands);
    }

    private static String entry(CommandSpec command, PositionalParamSpec operand) {
        String place =
                operand.isMultiValue() ? "any" : String.valueOf(operand.index().min());
        return command.name() + ":" + place + ":" + FOLDERS.get(operand.paramLabel());
    }
}
