package dev.soop.directory.config;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.mongodb.ConnectionString;
import com.mongodb.WriteConcern;
import java.util.Locale;
import java.util.Objects;

/** What a write waits for. Each of w, j and wtimeout comes from its variable, else the URI, else a safe default. */
final class WriteConcerns {
    private WriteConcerns() {}

    static WriteConcern from(AppSettings settings, ConnectionString uri) {
        WriteConcern given = Objects.requireNonNullElse(uri.getWriteConcern(), WriteConcern.ACKNOWLEDGED);
        Object w = settings.stripped("MONGODB_W")
                .map(WriteConcerns::members)
                .orElse(Objects.requireNonNullElse(given.getWObject(), "majority"));
        if (w.equals(0)) {
            throw new FatalError("MONGODB_URI must not have w=0: duplicates would go unreported.");
        }
        boolean journal = settings.stripped("MONGODB_J")
                .map(WriteConcerns::journal)
                .orElse(Objects.requireNonNullElse(given.getJournal(), true));
        int timeout = settings.stripped("MONGODB_WTIMEOUT_MS")
                .map(WriteConcerns::timeout)
                .orElse(Objects.requireNonNullElse(given.getWTimeout(MILLISECONDS), 10_000));
        return (w instanceof Integer count ? new WriteConcern(count) : new WriteConcern(w.toString()))
                .withJournal(journal)
                .withWTimeout(timeout, MILLISECONDS);
    }

    private static Object members(String text) {
        if (text.matches("[1-9][0-9]?") && Integer.parseInt(text) <= 50) {
            return Integer.valueOf(text);
        }
        if (!text.matches("[A-Za-z][A-Za-z0-9_-]*")) {
            throw new FatalError("MONGODB_W must be majority, a number of members from 1 to 50, or the name of one of"
                    + " the replica set's write concerns. With w=0, duplicates would go unreported.");
        }
        return text.equalsIgnoreCase("majority") ? "majority" : text;
    }

    private static boolean journal(String text) {
        return switch (text.toLowerCase(Locale.ROOT)) {
            case "true" -> true;
            case "false" -> false;
            default -> throw new FatalError("MONGODB_J must be true or false.");
        };
    }

    private static int timeout(String text) {
        if (!text.matches("[0-9]{1,9}")) {
            throw new FatalError("MONGODB_WTIMEOUT_MS must be a number of milliseconds, such as 10000.");
        }
        return Integer.parseInt(text);
    }
}
