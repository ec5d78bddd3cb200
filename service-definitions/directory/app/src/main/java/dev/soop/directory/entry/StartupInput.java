package dev.soop.directory.entry;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** The fields that a client sent, checked. Every faulty field is reported, not only the first. */
@API(status = API.Status.INTERNAL)
public final class StartupInput {
    /** A change to some fields of a startup. A null name, website or date stays as it is. */
    public record Patch(
            @Nullable StartupName name,
            @Nullable Website website,
            Map<String, Object> details,
            List<String> removed,
            @Nullable Instant confirmed) {}

    private final Map<String, List<String>> errors = new LinkedHashMap<>();
    private final Map<String, Object> details = new LinkedHashMap<>();
    private final List<String> removed = new ArrayList<>();
    private @Nullable StartupId id;
    private @Nullable StartupName name;
    private @Nullable Website website;
    private @Nullable Instant confirmed;

    private StartupInput(@Nullable StartupId id) {
        this.id = id;
    }

    /** @param id the id of the startup that this replaces, or null for a new one */
    public static Startup startup(@Nullable Object body, @Nullable StartupId id) {
        StartupInput given = read(body, id, true);
        return new Startup(
                given.id == null ? StartupId.generate() : given.id,
                requireNonNull(given.name),
                requireNonNull(given.website),
                given.details,
                given.confirmed == null && id == null ? ConfirmedTime.now() : given.confirmed);
    }

    public static Patch patch(@Nullable Object body, StartupId id) {
        StartupInput given = read(body, id, false);
        return new Patch(given.name, given.website, given.details, given.removed, given.confirmed);
    }

    private static StartupInput read(@Nullable Object body, @Nullable StartupId id, boolean whole) {
        if (!(body instanceof Map<?, ?> fields)) {
            throw RequestError.invalid("body", "must be a JSON object with a name and a website");
        }
        StartupInput given = new StartupInput(id);
        fields.forEach((field, value) -> given.take(field.toString(), value));
        for (String required : List.of("name", "website")) {
            if (whole && !fields.containsKey(required)) {
                given.take(required, null);
            }
        }
        if (given.details.size() > FreeFields.MAX_FIELDS) {
            given.errors.putAll(FreeFields.tooMany().errors());
        }
        if (!given.errors.isEmpty()) {
            throw new RequestError(422, given.errors);
        }
        return given;
    }

    private void take(String field, @Nullable Object value) {
        try {
            switch (field) {
                case "id", "_id" -> takeId(value);
                case "name" -> name = StartupName.parse(value);
                case "website" -> website = Website.parse(value);
                case ConfirmedTime.FIELD ->
                    confirmed = value == null || "".equals(value) ? null : ConfirmedTime.parse(value);
                default -> takeDetail(field, value);
            }
        } catch (RequestError e) {
            errors.putAll(e.errors());
        }
    }

    private void takeId(@Nullable Object value) {
        if (value == null) {
            return;
        }
        StartupId given = StartupId.fromJson(value);
        if (id != null && !id.equals(given)) {
            throw RequestError.invalid("id", "is " + id.text() + " and cannot change");
        }
        id = given;
    }

    private void takeDetail(String field, @Nullable Object value) {
        FreeFields.check(field, value);
        if (value == null) {
            removed.add(field);
        } else {
            details.put(field, value);
        }
    }
}
