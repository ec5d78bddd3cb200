package dev.soop.command.setup;

import static java.util.stream.Collectors.joining;

import dev.soop.base.ExitCode;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** A command's page in the macros of man(7). picocli's own generator writes AsciiDoc, which takes Ruby to convert. */
record ManPage(CommandSpec command) {
    /** The pages of a command and of all below it that are not hidden. */
    static List<ManPage> all(CommandLine line) {
        ManPage own = new ManPage(line.getCommandSpec());
        return Stream.concat(Stream.of(own), own.children().flatMap(child -> all(child.command.commandLine()).stream()))
                .toList();
    }

    String name() {
        return command.qualifiedName("-");
    }

    String roff(LocalDate date) {
        List<String> lines = new ArrayList<>(List.of(
                ".TH \"%s\" 1 %s soop \"soop manual\"".formatted(name().toUpperCase(Locale.ROOT), date),
                ".nh",
                ".ad l"));
        section(lines, "NAME", Stream.of(text(name() + " - " + summary())));
        section(lines, "SYNOPSIS", Stream.of(bold(command.qualifiedName()) + " " + text(synopsis())));
        section(
                lines,
                "DESCRIPTION",
                Stream.of(command.usageMessage().description()).map(ManPage::text));
        section(lines, "COMMANDS", children().flatMap(child -> item(child.reference(), child.summary())));
        section(lines, "ARGUMENTS", items(command.positionalParameters().stream()));
        section(lines, "OPTIONS", items(command.options().stream().filter(option -> !option.inherited())));
        section(lines, "EXAMPLES", examples());
        if (command.parent() == null) {
            section(
                    lines,
                    "EXIT STATUS",
                    Stream.of(ExitCode.values())
                            .flatMap(code -> item(bold(String.valueOf(code.number())), meaning(code))));
        } else {
            section(
                    lines,
                    "SEE ALSO",
                    Stream.of(new ManPage(command.root()).reference() + " has the options that all commands share."));
        }
        return String.join("\n", lines) + "\n";
    }

    private Stream<ManPage> children() {
        return command.subcommands().values().stream()
                .map(CommandLine::getCommandSpec)
                .filter(child -> !child.usageMessage().hidden())
                .map(ManPage::new);
    }

    private String summary() {
        return command.usageMessage().description()[0];
    }

    private String reference() {
        return bold(name()) + "(1)";
    }

    private String synopsis() {
        Stream<String> required = command.options().stream()
                .filter(OptionSpec::required)
                .map(option -> option.longestName() + " " + option.paramLabel());
        Stream<String> operands = command.positionalParameters().stream().map(operand -> {
            String label = operand.paramLabel() + (operand.isMultiValue() ? "..." : "");
            return operand.arity().min() > 0 ? label : "[" + label + "]";
        });
        return Stream.of(
                        Stream.of("[OPTION...]"),
                        required,
                        operands,
                        children().limit(1).map(any -> "COMMAND"))
                .flatMap(words -> words)
                .collect(joining(" "));
    }

    private Stream<String> examples() {
        List<String> examples = Stream.of(command.usageMessage().footer())
                .filter(line -> !line.isBlank() && !line.matches("Examples?:"))
                .map(line -> text(line.strip()))
                .toList();
        return examples.isEmpty() ? Stream.empty() : Stream.of(".nf", String.join("\n", examples), ".fi");
    }

    private static Stream<String> items(Stream<? extends ArgSpec> arguments) {
        return arguments.filter(argument -> !argument.hidden()).flatMap(argument -> {
            String value = "\\fI" + text(argument.paramLabel()) + "\\fR";
            String tag = argument instanceof OptionSpec option
                    ? Stream.of(option.names()).map(ManPage::bold).collect(joining(", "))
                            + (option.arity().max() > 0 ? " " + value : "")
                    : value;
            return item(tag, String.join(" ", argument.description()));
        });
    }

    private static Stream<String> item(String tag, String description) {
        return Stream.of(".TP", tag, text(description));
    }

    private static void section(List<String> lines, String title, Stream<String> content) {
        List<String> body = content.toList();
        if (!body.isEmpty()) {
            lines.add(".SH " + title);
            lines.addAll(body);
        }
    }

    private static String meaning(ExitCode code) {
        return switch (code) {
            case DONE -> "Done.";
            case FAILED -> "Failed, and the domain is as it was before.";
            case BAD_INPUT -> "Bad input or no consent; nothing was touched.";
            case NOT_RESTORED -> "Failed, and not fully restored.";
            case LOCKED -> "Someone else holds the domain's lock.";
            case DIFFERENT -> "A --check found a difference.";
        };
    }

    private static String bold(String words) {
        return "\\fB" + text(words) + "\\fR";
    }

    /** Left alone, roff would turn these signs into typographic ones, and a copied example would not run. */
    static String text(String plain) {
        String escaped = plain.codePoints()
                .mapToObj(sign -> switch (sign) {
                    case '\\' -> "\\e";
                    case '-' -> "\\-";
                    case '\'' -> "\\(aq";
                    case '`' -> "\\(ga";
                    case '~' -> "\\(ti";
                    case '^' -> "\\(ha";
                    default -> sign < 128 ? Character.toString(sign) : "\\[u%04X]".formatted(sign);
                })
                .collect(joining());
        return escaped.startsWith(".") ? "\\&" + escaped : escaped;
    }
}
