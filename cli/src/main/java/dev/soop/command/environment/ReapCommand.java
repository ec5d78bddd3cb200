package dev.soop.command.environment;

import static java.util.stream.Collectors.joining;

import dev.soop.base.ExitCode;
import dev.soop.base.Failure;
import dev.soop.command.DomainOpener;
import dev.soop.command.Subcommand;
import dev.soop.command.output.Output;
import dev.soop.definition.DomainDefinition;
import dev.soop.definition.Workspace;
import dev.soop.deploy.Reaper;
import dev.soop.deploy.Resident;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        description = "Destroy the domains whose ttl has passed, but never a protected one.",
        footer = {"", "Examples:", "  soop reap --dry-run", "  soop reap --env aws --yes"})
final class ReapCommand extends Subcommand {
    /** @param result reaped, kept or failed; in a dry run, expired in place of reaped */
    public record ReapResult(
            String domain,
            String environment,
            @Nullable String owner,
            String result,
            @Nullable String reason) {
        static ReapResult of(Resident resident, String result, @Nullable String reason) {
            return new ReapResult(resident.id(), resident.environment().name(), resident.owner(), result, reason);
        }

        String text() {
            String verb =
                    switch (result) {
                        case "reaped" -> "Reaped";
                        case "expired" -> "Would reap";
                        case "kept" -> "Kept";
                        default -> "Could not reap";
                    };
            return "%s %s in %s, of %s%s"
                    .formatted(verb, domain, environment, owner, reason == null ? "" : ": " + reason);
        }
    }

    @Mixin
    private EnvironmentScan scan = new EnvironmentScan();

    @Option(names = "--dry-run", description = "Only list what would be destroyed.")
    private boolean dryRun;

    private ExitCode worst = ExitCode.FAILED;

    @Override
    public int execute() {
        DomainOpener opener = DomainOpener.of(soop);
        EnvironmentScan.Found found = scan.of(opener);
        unknown(found)
                .forEach(id -> opener.warn(
                        id + " is left alone: its nodes are stopped or do not answer, so its expiry is unknown"));
        List<ReapResult> lines = new ArrayList<>();
        List<Resident> toDestroy = new ArrayList<>();
        for (Resident resident : expired(found.residents())) {
            reasonToKeep(opener.workspace(), resident)
                    .ifPresentOrElse(
                            reason -> lines.add(ReapResult.of(resident, "kept", reason)),
                            () -> toDestroy.add(resident));
        }
        if (!dryRun && !toDestroy.isEmpty()) {
            String names = toDestroy.stream()
                    .map(resident ->
                            resident.id() + " in " + resident.environment().name())
                    .collect(joining(", "));
            opener.consent(List.of()).confirm("this destroys " + names + ", with all data and snapshots there");
        }
        toDestroy.forEach(
                resident -> lines.add(dryRun ? ReapResult.of(resident, "expired", null) : reap(opener, resident)));
        return report(opener, found, lines);
    }

    private static List<String> unknown(EnvironmentScan.Found found) {
        return found.residents().stream()
                .filter(resident -> resident.tenancy() == null
                        && (resident.stopped() > 0 || !resident.unreachable().isEmpty()))
                .map(Resident::id)
                .distinct()
                .toList();
    }

    /** A domain that spans environments is found in each of them, and counts once. */
    private static List<Resident> expired(List<Resident> residents) {
        Instant now = Instant.now();
        Map<List<?>, Resident> expired = new LinkedHashMap<>();
        for (Resident resident : residents) {
            Object where = resident.spansEnvironments()
                    ? resident.recordedEnvironments()
                    : resident.environment().name();
            if (resident.expiredBy(now)) {
                expired.putIfAbsent(List.of(resident.id(), where), resident);
            }
        }
        return List.copyOf(expired.values());
    }

    private static Optional<String> reasonToKeep(Workspace workspace, Resident resident) {
        List<String> environments = resident.recordedEnvironments();
        if (EnvironmentScan.isProtected(workspace, resident)) {
            return Optional.of(Reaper.PROTECTED);
        } else if (resident.spansEnvironments()
                && !(workspace.environmentNames().containsAll(environments)
                        && environments.contains(resident.environment().name()))) {
            return Optional.of("it spans " + String.join(" and ", environments)
                    + "; reap it from a workspace that has those environments");
        }
        return Optional.ofNullable(resident.lockedBy()).map(holder -> "it is locked by " + holder);
    }

    private ReapResult reap(DomainOpener opener, Resident resident) {
        Workspace workspace = opener.workspace();
        try {
            DomainDefinition domain = workspace.found(
                    resident.id(),
                    resident.environment(),
                    resident.spansEnvironments() ? resident.recordedEnvironments() : List.of());
            opener.output()
                    .progress()
                    .println(resident.id() + " on " + resident.environment().name());
            return opener.open(
                            domain,
                            context -> new Reaper(context, name -> EnvironmentScan.isProtected(workspace, name)).reap())
                    .map(reason -> ReapResult.of(resident, "kept", reason))
                    .orElse(ReapResult.of(resident, "reaped", null));
        } catch (Failure e) {
            worst = e.exitCode() == ExitCode.NOT_RESTORED ? e.exitCode() : worst;
            return ReapResult.of(resident, "failed", soop.redactor.printable(Failure.describe(e)));
        }
    }

    private int report(DomainOpener opener, EnvironmentScan.Found found, List<ReapResult> lines) {
        Map<String, Object> document = found.document(lines);
        document.put("unknown", unknown(found));
        document.put("changed", worst == ExitCode.NOT_RESTORED || count(lines, "reaped") > 0);
        Stream<String> text = lines.isEmpty()
                ? Stream.of("No domain has expired.")
                : lines.stream().map(ReapResult::text);
        Failure failure = found.failed() ? new Failure(worst, "not every environment could be asked.") : null;
        if (count(lines, "failed") > 0) {
            failure = new Failure(
                    worst,
                    Output.count(count(lines, "failed"), "domain")
                            + " could not be reaped. Mend the cause, and reap again.");
        }
        return opener.output()
                .result(document, Stream.concat(text, found.footnote()).toList(), failure);
    }

    private static int count(List<ReapResult> lines, String result) {
        return (int) lines.stream().filter(line -> line.result().equals(result)).count();
    }
}
