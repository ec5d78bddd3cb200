package dev.soop.command.deploy;

import static java.util.stream.Collectors.joining;

import dev.soop.base.ExitCode;
import dev.soop.base.Failure;
import dev.soop.command.ConsentPrompt;
import dev.soop.command.DomainOpener;
import dev.soop.command.Subcommand;
import dev.soop.command.output.Output;
import dev.soop.definition.DomainDefinition;
import dev.soop.definition.Overrides;
import dev.soop.definition.Workspace;
import dev.soop.pipeline.Leg;
import dev.soop.pipeline.Pipeline;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Package once, then deploy and smoke-test each domain in turn until one fails.",
        footer = {
            "",
            "--id applies to the first domain, --env to all, and --set to each that has the service.",
            "",
            "Examples:",
            "  soop pipeline ci staging production --approve production",
            "  soop pipeline ci staging --id ci-1234 --junit soop.xml"
        })
final class PipelineCommand extends Subcommand {
    public record DomainResult(
            String domain,
            String environment,
            String result,
            boolean changed,
            double seconds,
            List<Leg.Service> services,
            List<OutcomeView.SmokeRow> smoke,
            boolean destroyed,
            @Nullable String logs) {
        static DomainResult of(Leg leg) {
            return new DomainResult(
                    leg.domain().id(),
                    leg.domain().environment().name(),
                    leg.result().word(),
                    leg.outcome() != null && leg.outcome().changed(),
                    leg.took().toMillis() / 1000.0,
                    leg.services(),
                    OutcomeView.SmokeRow.of(leg.smoke()),
                    leg.destroyed(),
                    leg.logs() == null ? null : leg.logs().toString());
        }
    }

    @Parameters(arity = "1..*", paramLabel = "DOMAIN", description = "Files in domains/, in the order of the line.")
    private List<String> names = List.of();

    @Option(
            names = "--logs",
            paramLabel = "DIR",
            description = "Where the logs of ephemeral domains go (default soop-logs).")
    private String logs = "soop-logs";

    @Option(names = "--release", description = "Store the artifacts once they have passed, for a later promotion.")
    private boolean release;

    @Mixin
    private ApproveOption approveOption = new ApproveOption();

    @Mixin
    private WaitOption waitOption = new WaitOption();

    @Mixin
    private ReportOptions reports = new ReportOptions();

    @Override
    public int execute() {
        reports.prepare(soop);
        DomainOpener opener = DomainOpener.of(soop);
        List<DomainDefinition> domains = read(opener.workspace());
        ConsentPrompt consent = approveOption.consent(opener);
        Pipeline.Options options = new Pipeline.Options(waitOption.timeout(), path(logs), release);
        List<Leg> legs;
        try {
            domains.stream().filter(DomainDefinition::needsApproval).forEach(consent::requireApprovable);
            legs = new Pipeline(soop.caller, opener.workspace(), opener::open, consent, options).run(domains);
        } catch (Failure e) {
            reports.write(
                    soop,
                    "pipeline",
                    Stream.concat(
                                    Stream.of(Leg.refused(domains.get(0), e)),
                                    domains.stream().skip(1).map(Leg::skipped))
                            .toList());
            throw e;
        }
        reports.write(soop, "pipeline", legs);
        return report(opener.output(), legs);
    }

    private List<DomainDefinition> read(Workspace workspace) {
        Overrides given = soop.overrides();
        List<Set<String>> services = names.stream()
                .map(name -> workspace
                        .domain(name, new Overrides("any", given.environment(), List.of()))
                        .services()
                        .keySet())
                .toList();
        Function<String, String> service = setting -> setting.split("\\.", 2)[0];
        List<DomainDefinition> domains = new ArrayList<>();
        for (int i = 0; i < names.size(); i++) {
            Set<String> own = services.get(i);
            // A setting that fits no domain goes to all, whose reader names the mistake.
            List<String> settings = given.set().stream()
                    .filter(setting -> own.contains(service.apply(setting))
                            || services.stream().noneMatch(any -> any.contains(service.apply(setting))))
                    .toList();
            domains.add(workspace.domain(
                    names.get(i), new Overrides(i == 0 ? given.id() : null, given.environment(), settings)));
        }
        return domains;
    }

    private static int report(Output output, List<Leg> legs) {
        Optional<Failure> failure =
                legs.stream().flatMap(leg -> Stream.ofNullable(leg.failure())).findFirst();
        Map<String, Object> document = new LinkedHashMap<>();
        document.put("passed", failure.isEmpty());
        document.put("domains", legs.stream().map(DomainResult::of).toList());
        List<String> table = new ArrayList<>(List.of(""));
        table.addAll(Output.table(legs, PipelineCommand::row));
        if (failure.isEmpty()) {
            return output.result(document, table);
        }
        table.forEach(output.progress()::println);
        // Exit code 2 promises that nothing was touched.
        boolean midway =
                failure.get().exitCode() == ExitCode.BAD_INPUT && legs.get(0).result() == Leg.Result.PASSED;
        return output.fail(
                midway ? new Failure(ExitCode.FAILED, Failure.describe(failure.get()), failure.get()) : failure.get(),
                document);
    }

    private static List<String> row(Leg leg) {
        String end = "";
        if (leg.destroyed()) {
            end = "destroyed; logs in " + leg.logs();
        } else if (leg.outcome() != null && leg.failure() == null) {
            end = leg.outcome().status().services().stream()
                    .flatMap(service -> service.urls().values().stream())
                    .collect(joining(" "));
        }
        return List.of(
                leg.domain().id(),
                leg.result().word(),
                leg.services().stream()
                        .map(service -> service.name() + " " + service.version())
                        .collect(joining(", ")),
                end);
    }
}
