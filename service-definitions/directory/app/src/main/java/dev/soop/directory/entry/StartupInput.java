package dev.soop.directory.entry;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** The fields that a client sent, checked. Every faulty field is reported, not only the first. */
@API(status = API.Status.INTERNAL)
public final class StartupInput {
    /** A change to some fields of a startup. */
    public static final class Patch {
        private final StartupInput given;

        private Patch(StartupInput given) {
            this.given = given;
        }

        public Startup applyTo(Startup stored) {
            Map<String, Object> details = new LinkedHashMap<>(stored.details());
            details.putAll(given.details);
            given.removed.forEach(details::remove);
            if (details.size() > FreeFields.MAX_FIELDS && !given.details.isEmpty()) {
                throw FreeFields.tooMany();
            }
            return new Startup(
                    stored.id(),
                    Objects.requireNonNullElse(given.name, stored.name()),
                    Objects.requireNonNullElse(given.website, stored.website()),
                    details,
                    given.confirmed,
                    given.contact,
                    null);
        }
    }

    /** The names that no free field has. */
    public static final Set<String> RESERVED = Stream.concat(
                    Stream.of("id", "_id", "name", "website", ConfirmedTime.FIELD, ContactAddress.FIELD),
                    Startup.READ_ONLY.stream())
            .collect(Collectors.toUnmodifiableSet());

    private final Map<String, List<String>> errors = new LinkedHashMap<>();
    private final Map<String, Object> details = new LinkedHashMap<>();
    private final List<String> removed = new ArrayList<>();
    private @Nullable StartupId id;
    private @Nullable StartupName name;
    private @Nullable Website website;
    private @Nullable Instant confirmed;
    private @Nullable String contact;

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
                given.confirmed == null && id == null ? ConfirmedTime.now() : given.confirmed,
                given.contact,
                null);
    }

    public static Patch patch(@Nullable Object body, StartupId id) {
        return new Patch(read(body, id, false));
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
                case ContactAddress.FIELD -> contact = ContactAddress.parse(value);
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
        if (Startup.READ_ONLY.contains(field)) {
            return;
        }
        FreeFields.check(field, value);
        if (value == null) {
            removed.add(field);
        } else {
            details.put(field, value);
        }
    }
}
