package dev.soop.directory.entry;

import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * An entry of the directory.
 *
 * @param confirmed when it was last known to be right. Null in a replacement that keeps the stored date, and in an
 *     entry of format 1 until that is upgraded.
 */
@API(status = API.Status.INTERNAL)
public record Startup(
        StartupId id,
        StartupName name,
        Website website,
        Map<String, Object> details,
        @Nullable Instant confirmed) {
    /** The fields as the API shows them. */
    public Map<String, Object> fields() {
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("id", id.text());
        fields.put("name", name.text());
        fields.put("website", website.text());
        if (confirmed != null) {
            fields.put(ConfirmedTime.FIELD, confirmed.toString());
        }
        fields.putAll(details);
        return fields;
    }
}
