package dev.soop.command.environment;

import static java.util.stream.Collectors.joining;

import dev.soop.command.output.Output;
import dev.soop.deploy.Resident;
import dev.soop.node.Tenancy;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** A domain's row in {@code soop domains}, and its JSON. */
record DomainRow(Resident resident, boolean isProtected, Instant now) {
    static List<String> table(List<DomainRow> views) {
        List<String> head = List.of("DOMAIN", "ENVIRONMENT", "OWNER", "AGE", "NODES", "EXPIRES", "SERVICES", "");
        return views.isEmpty()
                ? List.of("No domains.")
                : Output.table(
                        "",
                        Stream.concat(Stream.of(head), views.stream().map(DomainRow::row))
                                .toList());
    }

    Map<String, Object> fields() {
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("domain", resident.id());
        fields.put("environment", resident.environment().name());
        Optional.ofNullable(resident.owner()).ifPresent(owner -> fields.put("owner", owner));
        Optional.ofNullable(resident.created()).ifPresent(created -> fields.put("created", created.toString()));
        expires().ifPresent(time -> fields.put("expires", time.toString()));
        fields.put("expired", resident.expiredBy(now));
        fields.put("protected", isProtected);
        Optional.ofNullable(resident.lockedBy()).ifPresent(holder -> fields.put("lockedBy", holder));
        fields.put("nodes", resident.nodes());
        fields.put("stopped", resident.stopped());
        fields.put("services", resident.services());
        if (resident.spansEnvironments()) {
            fields.put("environments", resident.recordedEnvironments());
        }
        fields.put("unreachable", resident.unreachable());
        return fields;
    }

    private List<String> row() {
        Instant created = resident.created();
        return List.of(
                resident.id(),
                resident.environment().name(),
                Objects.requireNonNullElse(resident.owner(), "?"),
                created == null ? "?" : span(Duration.between(created, now)),
                String.valueOf(resident.nodes()),
                expiry(),
                resident.services().stream().map(DomainRow::describe).collect(joining(", ")),
                notes());
    }

    private Optional<Instant> expires() {
        return Optional.ofNullable(resident.tenancy()).map(Tenancy::expires).map(Instant::parse);
    }

    private String expiry() {
        return expires()
                .map(time -> time.isAfter(now)
                        ? "in " + span(Duration.between(now, time))
                        : span(Duration.between(time, now)) + " ago")
                .orElse(resident.tenancy() == null ? "?" : "never");
    }

    private String notes() {
        return Stream.of(
                        isProtected ? "protected" : "",
                        resident.lockedBy() == null ? "" : "locked",
                        resident.stopped() == 0 ? "" : resident.stopped() + " stopped",
                        resident.unreachable().isEmpty()
                                ? ""
                                : resident.unreachable().size() + " unreachable",
                        resident.spansEnvironments()
                                ? "spans " + String.join(" and ", resident.recordedEnvironments())
                                : "")
                .filter(note -> !note.isEmpty())
                .collect(joining(", "));
    }

    private static String describe(Resident.Service service) {
        return service.name()
                + (service.version() == null ? "" : " " + service.version())
                + (service.unfinished() == null ? "" : " (" + service.unfinished() + " unfinished)");
    }

    /** Another machine's clock may be ahead, which must not show as a negative age. */
    static String span(Duration time) {
        if (time.toDays() >= 2) {
            return time.toDays() + "d";
        } else if (time.toHours() >= 2) {
            return time.toHours() + "h";
        }
        return time.toMinutes() >= 2 ? time.toMinutes() + "m" : Math.max(0, time.toSeconds()) + "s";
    }
}
