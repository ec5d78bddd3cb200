package dev.soop.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

class CommandComparisonTest {
    @Test
    void additionsBreakNothing() {
        CommandLine today = deploy(
                        option("-y", "--yes").build(),
                        option("--wait").build(),
                        argument("0", "0..1", "SERVICE[@VERSION]"),
                        argument("1", "0..1", "NAME"))
                .addSubcommand("plan", CommandSpec.create());

        assertThat(CommandComparison.breaks(deploy(option("--yes").build(), argument("0", "1", "SERVICE")), today))
                .isEmpty();
    }

    @Test
    void lostCommandIsFound() {
        assertThat(CommandComparison.breaks(deploy().addSubcommand("plan", CommandSpec.create()), deploy()))
                .containsExactly("soop plan is gone");
    }

    @Test
    void eachWayToBreakAnOptionIsFound() {
        CommandLine released = deploy(
                option("--wait").build(),
                option("-y", "--yes").build(),
                option("--live").build(),
                option("--set").type(List.class).build(),
                option("--format").completionCandidates(List.of("a", "b")).build());
        CommandLine today = deploy(
                option("--yes").build(),
                option("--live").arity("0..1").build(),
                option("--set").type(String.class).build(),
                option("--format").completionCandidates(List.of("a")).build(),
                option("--why").type(String.class).required(true).build());

        assertThat(CommandComparison.breaks(released, today))
                .containsExactly(
                        "soop deploy --wait is gone",
                        "soop deploy --yes has lost its name -y",
                        "soop deploy --live took 0 values, and takes 0..1",
                        "soop deploy --set can no longer be repeated",
                        "soop deploy --format no longer takes b",
                        "soop deploy --why is required now");
    }

    @Test
    void eachWayToBreakAnArgumentIsFound() {
        CommandLine released = deploy(argument("0", "1", "FROM"), argument("1..*", "0..*", "SERVICE"));
        CommandLine today = deploy(argument("0", "1", "TO"), argument("1", "1", "SERVICE"));

        assertThat(CommandComparison.breaks(released, today))
                .containsExactly(
                        "soop deploy needed 1 arguments, and needs 2",
                        "soop deploy: argument 1 was FROM, and is TO",
                        "soop deploy: argument 3 is gone");
    }

    private static CommandLine deploy(ArgSpec... arguments) {
        CommandSpec deploy = CommandSpec.create();
        List.of(arguments).forEach(deploy::add);
        return new CommandLine(CommandSpec.create().name("soop")).addSubcommand("deploy", deploy);
    }

    private static OptionSpec.Builder option(String name, String... more) {
        return OptionSpec.builder(name, more);
    }

    private static ArgSpec argument(String index, String arity, String label) {
        return PositionalParamSpec.builder()
                .index(index)
                .arity(arity)
                .paramLabel(label)
                .build();
    }
}
