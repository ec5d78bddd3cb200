package dev.soop.command.deploy;

import dev.soop.base.Failure;
import dev.soop.command.DomainCommand;
import dev.soop.deploy.Context;
import dev.soop.deploy.Engine;
import dev.soop.pipeline.Leg;
import dev.soop.smoke.SmokeFailure;
import dev.soop.smoke.SmokeRunner;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        description = "Run the smoke tests of what is deployed.",
        footer = {"", "Example:", "  soop smoke dev -v"})
final class SmokeCommand extends DomainCommand {

    @Parameters(index = "1..*", paramLabel = "SERVICE", description = "Only these services.")
    private List<String> services = List.of();

    @Mixin
    private ReportOptions reports = new ReportOptions();

    @Override
    public int run(Context context) {
        reports.prepare(soop);
        long start = System.nanoTime();
        List<SmokeRunner.Result> results;
        try {
            results = new Engine(context).smoke(services);
        } catch (Failure e) {
            reports.write(soop, "smoke", List.of(Leg.refused(context.domain(), e)));
            throw e;
        }
        SmokeFailure failure = SmokeFailure.of(results).orElse(null);
        Duration took = Duration.ofNanos(System.nanoTime() - start);
        reports.write(soop, "smoke", List.of(Leg.smoked(context.domain(), took, results, failure)));
        Map<String, Object> document = new LinkedHashMap<>();
        document.put("domain", context.domain().id());
        document.put("passed", failure == null);
        document.put("smoke", OutcomeView.SmokeRow.of(results));
        List<String> lines = results.isEmpty() ? List.of("There are no smoke tests.") : List.of();
        return output().result(document, lines, failure);
    }
}
