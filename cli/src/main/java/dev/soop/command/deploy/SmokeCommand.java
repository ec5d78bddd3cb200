package dev.soop.command.deploy;

import dev.soop.base.Failure;
import dev.soop.command.DomainCommand;
import dev.soop.deploy.Context;
import dev.soop.deploy.Engine;
import dev.soop.pipeline.Leg;
import dev.soop.smoke.SmokeFailure;
import dev.soop.smoke.SmokeRunner;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        description = "Run the smoke tests of what is deployed.",
        footer = {"", "Example:", "  soop smoke dev -v"})
@API(status = API.Status.INTERNAL)
public final class SmokeCommand extends DomainCommand {
    public record SmokeLine(
            String name,
            boolean passed,
            String service,
            @Nullable String message) {
        public static List<SmokeLine> of(List<SmokeRunner.Result> results) {
            return results.stream()
                    .map(result -> new SmokeLine(result.name(), result.passed(), result.service(), result.message()))
                    .toList();
        }
    }

    @Parameters(index = "1..*", paramLabel = "SERVICE", description = "Only these services.")
    private List<String> services = new ArrayList<>();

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
        Optional<SmokeFailure> failure = SmokeFailure.of(results);
        Duration took = Duration.ofNanos(System.nanoTime() - start);
        reports.write(soop, "smoke", List.of(Leg.smoked(context.domain(), took, results, failure.orElse(null))));
        Map<String, Object> document = new LinkedHashMap<>();
        document.put("domain", context.domain().id());
        document.put("passed", failure.isEmpty());
        document.put("smoke", SmokeLine.of(results));
        return failure.isPresent()
                ? output().fail(failure.get(), document)
                : output().result(document, () -> results.isEmpty() ? List.of("There are no smoke tests.") : List.of());
    }
}
