package dev.soop.compatibility;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** Finds what a command line could say to the release, and cannot say now. */
final class CommandComparison {
    /** Beyond any argument that has a meaning of its own. */
    private static final int POSITIONS = 6;

    private final List<String> breaks = new ArrayList<>();

    private CommandComparison() {}

    static List<String> breaks(CommandLine released, CommandLine today) {
        CommandComparison comparison = new CommandComparison();
        comparison.command(released.getCommandName(), released.getCommandSpec(), today.getCommandSpec());
        return comparison.breaks;
    }

    private void command(String path, CommandSpec old, CommandSpec now) {
        old.options().forEach(option -> option(path, option, now));
        now.options().stream()
                .filter(ArgSpec::required)
                .filter(option -> Stream.of(option.names())
                        .map(old.optionsMap()::get)
                        .noneMatch(before -> before != null && before.required()))
                .forEach(option -> breaks.add(path + " " + option.longestName() + " is required now"));
        positionals(path, old, now);
        old.subcommands().forEach((name, subcommand) -> {
            CommandLine kept = now.subcommands().get(name);
            if (kept == null) {
                breaks.add(path + " " + name + " is gone");
            } else {
                command(path + " " + name, subcommand.getCommandSpec(), kept.getCommandSpec());
            }
        });
    }

    private void option(String path, OptionSpec old, CommandSpec command) {
        String where = path + " " + old.longestName();
        OptionSpec now = command.optionsMap().get(old.longestName());
        if (now == null) {
            breaks.add(where + " is gone");
            return;
        }
        Stream.of(old.names())
                .filter(name -> !List.of(now.names()).contains(name))
                .forEach(name -> breaks.add(where + " has lost its name " + name));
        // A wider arity breaks too: the option would swallow the argument after it.
        if (!old.arity().toString().equals(now.arity().toString())) {
            breaks.add("%s took %s values, and takes %s".formatted(where, old.arity(), now.arity()));
        }
        if (old.isMultiValue() && !now.isMultiValue()) {
            breaks.add(where + " can no longer be repeated");
        }
        values(where, old, now);
    }

    private void positionals(String path, CommandSpec old, CommandSpec now) {
        if (fewest(now) > fewest(old)) {
            breaks.add("%s needed %d arguments, and needs %d".formatted(path, fewest(old), fewest(now)));
        }
        for (int position = 0; position < POSITIONS; position++) {
            String where = path + ": argument " + (position + 1);
            Optional<PositionalParamSpec> before = at(old, position);
            Optional<PositionalParamSpec> after = at(now, position);
            if (before.isEmpty()) {
                return;
            } else if (after.isEmpty()) {
                breaks.add(where + " is gone");
                return;
            } else if (!meaning(before.get()).equals(meaning(after.get()))) {
                breaks.add("%s was %s, and is %s".formatted(where, meaning(before.get()), meaning(after.get())));
            }
            values(where, before.get(), after.get());
        }
    }

    private void values(String where, ArgSpec old, ArgSpec now) {
        if (old.completionCandidates() != null && now.completionCandidates() != null) {
            Set<String> lost = new HashSet<>();
            old.completionCandidates().forEach(lost::add);
            now.completionCandidates().forEach(lost::remove);
            lost.forEach(value -> breaks.add(where + " no longer takes " + value));
        }
    }

    private static int fewest(CommandSpec command) {
        return command.positionalParameters().stream()
                .mapToInt(positional -> positional.arity().min())
                .sum();
    }

    private static Optional<PositionalParamSpec> at(CommandSpec command, int position) {
        return command.positionalParameters().stream()
                .filter(positional -> positional.index().contains(position))
                .findFirst();
    }

    /** The label's first word, so that SERVICE may become SERVICE[@VERSION]. */
    private static String meaning(ArgSpec argument) {
        return argument.paramLabel().replaceFirst("^\\W*(\\w+).*", "$1");
    }
}
