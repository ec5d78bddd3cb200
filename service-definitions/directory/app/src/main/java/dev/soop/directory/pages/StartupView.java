package dev.soop.directory.pages;

import static java.time.temporal.ChronoUnit.DAYS;

import dev.soop.directory.entry.Startup;
import dev.soop.directory.entry.UserText;
import dev.soop.directory.entry.WebsiteCheck;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A startup in the words and pieces that the pages show. */
record StartupView(Startup startup, Instant now, int staleAfterDays) {
    private static final int CHIP_LENGTH = 28;
    private static final int CHIPS = 3;
    private static final int BLURB_LENGTH = 200;
    private static final int HUES = 8;

    String name() {
        return startup.name().text();
    }

    String path() {
        return PageLinks.entry(startup.id());
    }

    String site() {
        return startup.website()
                .text()
                .replaceFirst("(?i)^(https?://)?(www\\.)?", "")
                .replaceFirst("/$", "");
    }

    String initial() {
        int first = name().codePoints()
                .filter(Character::isLetterOrDigit)
                .findFirst()
                .orElse('#');
        return Character.toString(first).toUpperCase(Locale.ROOT);
    }

    int hue() {
        return Math.floorMod(startup.name().key().hashCode(), HUES);
    }

    /** Free fields have no fixed meaning, so the longest text stands for a description. */
    String blurb() {
        String longest = texts().filter(text -> UserText.length(text) > CHIP_LENGTH)
                .max(Comparator.comparingInt(String::length))
                .orElse("");
        return UserText.shortened(longest, BLURB_LENGTH);
    }

    List<String> chips() {
        return texts().filter(text -> UserText.length(text) <= CHIP_LENGTH)
                .distinct()
                .limit(CHIPS)
                .toList();
    }

    boolean isStale() {
        return startup.isStale(now.minus(Duration.ofDays(staleAfterDays)));
    }

    /** What is amiss with the website, in a word or two; empty if nothing is known to be. */
    String siteBadge() {
        WebsiteCheck check = startup.check();
        return check == null
                ? ""
                : check.failingSince() != null ? "Site failing" : check.movedTo() != null ? "Site moved" : "";
    }

    /** The last visit as a sentence, which for a site that has moved ends before its address. */
    String siteNews() {
        WebsiteCheck check = startup.check();
        if (check == null) {
            return "";
        }
        String since = check.failingSince() == null
                ? ""
                : " It has failed " + (check.failures() == 1 ? "once" : check.failures() + " times") + " since "
                        + day(check.failingSince()) + ".";
        return "On " + day(check.checked()) + " the website "
                + switch (check.status()) {
                    case ALIVE -> "answered.";
                    case MOVED -> "had moved to";
                    case FAILING, UNKNOWN -> check.reason() + "." + since;
                };
    }

    private static String day(Instant time) {
        return time.atOffset(ZoneOffset.UTC).toLocalDate().toString();
    }

    /** In UTC; null if there is none. */
    @Nullable
    String confirmedOn() {
        Instant confirmed = startup.confirmed();
        return confirmed == null ? null : day(confirmed);
    }

    String confirmedAgo() {
        Instant confirmed = startup.confirmed();
        if (confirmed == null) {
            return "at an unknown time";
        }
        long days = DAYS.between(confirmed, now);
        if (days < 2) {
            return days < 1 ? "within the last day" : "a day ago";
        }
        return (days < 61 ? days + " days" : days < 731 ? days * 12 / 365 + " months" : days / 365 + " years") + " ago";
    }

    static String words(@Nullable Object value) {
        return value instanceof Boolean yes ? (yes ? "Yes" : "No") : String.valueOf(value);
    }

    private Stream<String> texts() {
        return startup.details().values().stream()
                .<Object>flatMap(value -> value instanceof List<?> items ? items.stream() : Stream.of(value))
                .filter(String.class::isInstance)
                .map(String.class::cast)
                .filter(text -> !text.isBlank() && !PageLinks.hasScheme(text));
    }
}
