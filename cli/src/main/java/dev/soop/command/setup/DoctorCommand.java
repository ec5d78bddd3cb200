package dev.soop.command.setup;

import dev.soop.base.ExitCode;
import dev.soop.base.Failure;
import dev.soop.command.Subcommand;
import dev.soop.command.output.Output;
import dev.soop.definition.Workspace;
import dev.soop.definition.yaml.Scalars;
import dev.soop.deploy.Selection;
import dev.soop.provider.Check;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Say what this machine and each environment lack, and how to get it.",
        footer = {"", "Examples:", "  soop doctor", "  soop doctor docker aws --timeout 1m"})
final class DoctorCommand extends Subcommand {
    @Parameters(paramLabel = "ENV", description = "Only these environments.")
    private List<String> names = List.of();

    @Option(names = "--timeout", paramLabel = "TIME", description = "How long each check may take. Default 15s.")
    private String timeout = "15s";

    /** @param healthy whether nothing that is required is lacking */
    public record Document(boolean healthy, List<DoctorChecks.Finding> checks) {}

    @Override
    public int execute() {
        Duration limit = Scalars.duration(timeout)
                .orElseThrow(() -> Failure.badInput("--timeout must be a time with its unit, such as 30s or 2m."));
        if (soop.acceptNewHostKeys) {
            throw Failure.badInput(
                    "doctor changes nothing, so it records no host keys. Give that option to `soop plan DOMAIN`.");
        }
        try (DoctorChecks checks = new DoctorChecks(soop.caller, soop.redactor)) {
            checks.addMachine();
            List<String> chosen = Stream.concat(names.stream(), Stream.ofNullable(soop.environment))
                    .distinct()
                    .toList();
            workspace(chosen, checks).ifPresent(workspace -> add(workspace, chosen, checks));
            List<DoctorChecks.Finding> findings = checks.run(limit);
            int lacks = (int)
                    findings.stream().filter(DoctorChecks.Finding::lacking).count();
            print(new Document(lacks == 0, findings), lines(findings, lacks));
            return (lacks == 0 ? ExitCode.DONE : ExitCode.FAILED).number();
        }
    }

    /** The machine can be examined before there is a workspace. */
    private Optional<Workspace> workspace(List<String> chosen, DoctorChecks checks) {
        try {
            return Optional.of(soop.workspace());
        } catch (Failure none) {
            if (!chosen.isEmpty() || soop.directory != null) {
                throw none;
            }
            checks.add(null, new Check("workspace", false, () -> {
                throw Failure.failed("there is none at or above this folder. `soop init` makes one.");
            }));
            return Optional.empty();
        }
    }

    private static void add(Workspace workspace, List<String> chosen, DoctorChecks checks) {
        List<String> known = workspace.environmentNames();
        for (String name : chosen.isEmpty() ? known : chosen) {
            Selection.requireAmong(name, known, "there is no environment");
            checks.addEnvironment(workspace, name);
        }
    }

    private static List<String> lines(List<DoctorChecks.Finding> findings, int lacks) {
        List<String> lines = new ArrayList<>();
        String heading = "";
        for (DoctorChecks.Finding finding : findings) {
            String own = finding.environment() == null ? "this machine" : "environment " + finding.environment();
            if (!own.equals(heading)) {
                heading = own;
                lines.add(heading);
            }
            String sign = finding.ok() ? "✓" : finding.required() ? "✗" : "-";
            lines.add("  " + sign + " " + finding.subject() + ": "
                    + finding.message().replace("\n", "\n    "));
        }
        lines.add(lacks == 0 ? "Nothing is lacking." : Output.count(lacks, "check") + " failed.");
        return lines;
    }
}
