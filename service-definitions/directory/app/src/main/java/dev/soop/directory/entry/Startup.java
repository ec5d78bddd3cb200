package dev.soop.directory.entry;

import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * An entry of the directory.
 *
 * @param confirmed when it was last known to be right. Null in a replacement that keeps the stored date, and in an
 *     entry of format 1 until that is upgraded.
 * @param contact an address to store, or {@link ContactAddress#NONE}. Null keeps the stored one, which no read gives.
 * @param check null until its website has been visited
 */
@API(status = API.Status.INTERNAL)
public record Startup(
        StartupId id,
        StartupName name,
        Website website,
        Map<String, Object> details,
        @Nullable Instant confirmed,
        @Nullable String contact,
        @Nullable WebsiteCheck check) {
    private static final String STALE = "_stale";

    /** What the directory says of an entry by itself. A write may carry these back, and they are ignored. */
    public static final List<String> READ_ONLY =
            Stream.concat(Stream.of(STALE), WebsiteCheck.FIELDS.stream()).toList();

    /** @param staleUntil an entry that was last confirmed then or earlier is stale */
    public boolean isStale(Instant staleUntil) {
        return confirmed != null && !confirmed.isAfter(staleUntil);
    }

    public Startup withId(StartupId other) {
        return new Startup(other, name, website, details, confirmed, contact, check);
    }

    public Startup withConfirmed(@Nullable Instant time) {
        return new Startup(id, name, website, details, time, contact, check);
    }

    /** The fields as the API shows them. */
    public Map<String, Object> fields(Instant staleUntil) {
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("id", id.text());
        fields.put("name", name.text());
        fields.put("website", website.text());
        if (confirmed != null) {
            fields.put(ConfirmedTime.FIELD, confirmed.toString());
        }
        fields.putAll(details);
        if (isStale(staleUntil)) {
            fields.put(STALE, true);
        }
        if (check != null) {
            check.addTo(fields);
        }
        return fields;
    }
}
