package dev.soop.pipeline;

import dev.soop.base.ExitCode;
import dev.soop.base.Failure;
import dev.soop.definition.DomainDefinition;
import dev.soop.deploy.Engine;
import dev.soop.deploy.Pick;
import dev.soop.smoke.SmokeRunner;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What happened in one domain.
 *
 * @param services what was to be deployed there
 * @param outcome null where the engine never got to work
 * @param logs where those of an ephemeral domain were saved
 */
public record Leg(
        DomainDefinition domain,
        Result result,
        Duration took,
        List<Service> services,
        List<SmokeRunner.Result> smoke,
        Engine.@Nullable Outcome outcome,
        @Nullable Failure failure,
        @Nullable Path logs,
        boolean destroyed) {
    public enum Result {
        PASSED,
        FAILED,
        SKIPPED;

        public String word() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public record Service(String name, String version, String digest) {
        public static List<Service> of(List<Pick> picks) {
            return picks.stream()
                    .map(pick -> new Service(
                            pick.service(), pick.label(), pick.artifact().digest()))
                    .toList();
        }
    }

    /** Runs the engine. A failure on the way there is a result, too. */
    public static Leg of(DomainDefinition domain, Supplier<List<Pick>> picks, Supplier<Engine.Outcome> work) {
        long start = System.nanoTime();
        Engine.Outcome outcome = null;
        Failure failure;
        try {
            outcome = work.get();
            failure = outcome.failure();
        } catch (Failure e) {
            failure = e;
        } catch (RuntimeException | VirtualMachineError | LinkageError e) {
            // The reports are still written, and an ephemeral domain still goes.
            failure = Failure.of(e).followedBy(ExitCode.NOT_RESTORED, "Check the domain with `soop status`.");
        }
        return new Leg(
                domain,
                failure == null ? Result.PASSED : Result.FAILED,
                Duration.ofNanos(System.nanoTime() - start),
                Service.of(picks.get()),
                outcome == null ? List.of() : outcome.smoke(),
                outcome,
                failure,
                null,
                false);
    }

    public static Leg smoked(
            DomainDefinition domain, Duration took, List<SmokeRunner.Result> smoke, @Nullable Failure failure) {
        return new Leg(
                domain,
                failure == null ? Result.PASSED : Result.FAILED,
                took,
                List.of(),
                smoke,
                null,
                failure,
                null,
                false);
    }

    public static Leg refused(DomainDefinition domain, Failure failure) {
        return smoked(domain, Duration.ZERO, List.of(), failure);
    }

    public static Leg skipped(DomainDefinition domain) {
        return new Leg(domain, Result.SKIPPED, Duration.ZERO, List.of(), List.of(), null, null, null, false);
    }

    Leg destroyedAfterSaving(Path saved) {
        return new Leg(domain, result, took, services, smoke, outcome, failure, saved, true);
    }

    Leg leftBehind(@Nullable Path saved, Failure reason) {
        String message = (failure == null ? "" : Failure.describe(failure) + "\n") + Failure.describe(reason) + "\n"
                + domain.id() + " is ephemeral but still stands. Run `soop destroy " + domain.arguments(true) + "`.";
        Failure both = new Failure(ExitCode.NOT_RESTORED, message, reason);
        return new Leg(domain, Result.FAILED, took, services, smoke, outcome, both, saved, false);
    }
}
