package dev.soop.directory.entry;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import org.apiguardian.api.API;

/** Rules for the time at which a startup was last confirmed. It is kept to the millisecond, as MongoDB does. */
@API(status = API.Status.INTERNAL)
public final class ConfirmedTime {
    static final String FIELD = "confirmed";
    public static final int MAX_DAYS = 36_500;

    /** Allows for a sender's clock and time zone. A later date would keep its entry off the stale list. */
    private static final Duration LEEWAY = Duration.ofDays(1);

    private ConfirmedTime() {}

    public static Instant now() {
        return Instant.now().truncatedTo(ChronoUnit.MILLIS);
    }

    public static Instant daysAgo(int days) {
        return now().minus(Duration.ofDays(days));
    }

    static Instant parse(Object value) {
        Instant instant = read(value).truncatedTo(ChronoUnit.MILLIS);
        if (instant.isBefore(Instant.EPOCH) || instant.isAfter(now().plus(LEEWAY))) {
            throw RequestError.invalid(FIELD, "must not be before 1970 or in the future");
        }
        return instant;
    }

    /** An age in days, from which an entry counts as stale. */
    public static int days(String text) {
        if (!text.matches("[0-9]{1,5}") || Integer.parseInt(text) > MAX_DAYS) {
            throw RequestError.invalid("days", "must be a number from 0 to " + MAX_DAYS);
        }
        return Integer.parseInt(text);
    }

    private static Instant read(Object value) {
        String text = value instanceof String given ? UserText.trim(given) : "";
        try {
            return text.contains(":")
                    ? OffsetDateTime.parse(text).toInstant()
                    : LocalDate.parse(text).atStartOfDay(ZoneOffset.UTC).toInstant();
        } catch (DateTimeParseException e) {
            throw RequestError.invalid(
                    FIELD,
                    "must be a time such as 2024-05-31T12:00:00Z or a day such as 2024-05-31;"
                            + " give a free field another name");
        }
    }
}
