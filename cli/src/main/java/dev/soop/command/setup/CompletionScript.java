package dev.soop.command.setup;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** One script for bash and zsh: picocli's, which loads zsh's bashcompinit itself, with the workspace's names added. */
final class CompletionScript {
    /** The folder whose files an operand names, by the operand's label. */
    private static final Map<String, String> FOLDERS =
            Map.of("DOMAIN", "domains", "FROM", "domains", "TO", "domains", "ENV", "environments");

    private CompletionScript() {}

    static String script(CommandLine root) {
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
                + Resources.text("complete-names.sh")
                        .replace("@OPTIONS@", valued)
                        .replace("@OPERANDS@", operands);
    }

    private static String entry(CommandSpec command, PositionalParamSpec operand) {
        String place =
                operand.isMultiValue() ? "any" : String.valueOf(operand.index().min());
        return command.name() + ":" + place + ":" + FOLDERS.get(operand.paramLabel());
    }
}
