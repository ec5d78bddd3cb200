package dev.soop.directory.entry;

import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * What the last visit to a startup's website found.
 *
 * @param movedTo the new address, if it has moved
 * @param failingSince the first of the failures in a row, which an {@link SiteStatus#UNKNOWN} visit does not end
 * @param reason why it failed or is unknown, in words that follow "the website"
 */
@API(status = API.Status.INTERNAL)
public record WebsiteCheck(
        SiteStatus status,
        Instant checked,
        @Nullable String movedTo,
        @Nullable Instant failingSince,
        int failures,
        @Nullable String reason) {
    /** One failure is not death: only so many in a row are worth a curator's time. */
    public static final int FAILURES_FOR_REVIEW = 3;

    static final List<String> FIELDS =
            List.of("_websiteStatus", "_websiteChecked", "_websiteMovedTo", "_websiteFailingSince");

    public enum SiteStatus {
        ALIVE,
        MOVED,
        FAILING,
        /** The site turns robots away. */
        UNKNOWN;

        public final String label = name().toLowerCase(Locale.ROOT);
    }

    /** @param detail where it has moved, or else the reason */
    public static WebsiteCheck of(SiteStatus status, @Nullable String detail, @Nullable WebsiteCheck before) {
        Instant now = ConfirmedTime.now();
        Instant since = before == null ? null : before.failingSince;
        int failures = before == null ? 0 : before.failures;
        return switch (status) {
            case ALIVE, MOVED -> new WebsiteCheck(status, now, detail, null, 0, null);
            case FAILING -> new WebsiteCheck(status, now, null, since == null ? now : since, failures + 1, detail);
            case UNKNOWN -> new WebsiteCheck(status, now, null, since, failures, detail);
        };
    }

    void addTo(Map<String, Object> fields) {
        List<@Nullable Object> values = Arrays.asList(status.label, checked, movedTo, failingSince);
        for (int at = 0; at < FIELDS.size(); at++) {
            Object value = values.get(at);
            if (value != null) {
                fields.put(FIELDS.get(at), value.toString());
            }
        }
    }
}
