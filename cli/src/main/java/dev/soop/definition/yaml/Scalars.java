package dev.soop.definition.yaml;

import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apiguardian.api.API;

/** Gives typed text its meaning. Each answer is empty where the value is absent, or wrong and reported. */
public final class Scalars {
    private static final Pattern DURATION_PART = Pattern.compile("\\G([0-9]{1,8}(?:\\.[0-9]{1,3})?) ?(ms|s|min|m|h) ?");
    private static final Pattern TTL_PART = Pattern.compile("\\G([0-9]{1,8}) ?(s|min|m|h|d|w) ?");
    private static final Map<String, Integer> MILLISECONDS =
            Map.of("ms", 1, "s", 1000, "m", 60_000, "min", 60_000, "h", 3_600_000, "d", 86_400_000, "w", 604_800_000);

    private Scalars() {}

    public static Optional<Boolean> flag(Value value) {
        return parse(value, "true or false", Scalars::flag);
    }

    public static Optional<Boolean> flag(String text) {
        return switch (text.toLowerCase(Locale.ROOT)) {
            case "true", "yes", "on" -> Optional.of(true);
            case "false", "no", "off" -> Optional.of(false);
            default -> Optional.empty();
        };
    }

    public static Optional<Integer> integer(Value value, int min, int max) {
        return parse(value, "a whole number from " + min + " to " + max, text -> integer(text, min, max));
    }

    public static Optional<Integer> integer(String text, int min, int max) {
        return Optional.of(text)
                .filter(digits -> digits.matches("\\+?[0-9]{1,9}"))
                .map(Integer::valueOf)
                .filter(number -> number >= min && number <= max);
    }

    /** Always octal, with or without its leading zero. */
    public static Optional<Integer> mode(Value value) {
        return parse(
                value,
                "three octal digits that let the owner read, such as 0644",
                text -> Optional.of(text)
                        .filter(digits -> digits.matches("(0o?)?[4-7][0-7]{2}"))
                        .map(digits -> Integer.parseInt(digits.substring(digits.length() - 3), 8)));
    }

    public static Optional<Duration> duration(Value value) {
        return parse(value, "a time with its unit, such as 500ms, 30s, 10m or 1h, of at most 24h", Scalars::duration);
    }

    public static Optional<Duration> duration(String text) {
        return sum(DURATION_PART.matcher(text.toLowerCase(Locale.ROOT)), text.length(), Duration.ofDays(1));
    }

    /** Unlike a timeout, it may run to days. Only lower case, since 3M may well mean months. */
    @API(status = API.Status.INTERNAL)
    public static Optional<Duration> ttl(Value value) {
        return parse(
                value,
                "a time with its unit, such as 90m, 8h, 3d or 2w, of at most 365d",
                text -> sum(TTL_PART.matcher(text), text.length(), Duration.ofDays(365)));
    }

    private static Optional<Duration> sum(Matcher part, int length, Duration longest) {
        long total = 0;
        int end = 0;
        while (total <= longest.toMillis() && part.find()) {
            total += Math.round(Double.parseDouble(part.group(1)) * MILLISECONDS.getOrDefault(part.group(2), 0));
            end = part.end();
        }
        boolean valid = end == length && total > 0 && total <= longest.toMillis();
        return valid ? Optional.of(Duration.ofMillis(total)) : Optional.empty();
    }

    public static Optional<String> oneOf(Value value, List<String> allowed) {
        return parse(
                value,
                "one of " + String.join(", ", allowed),
                text -> allowed.stream().filter(text::equalsIgnoreCase).findFirst());
    }

    public static Optional<String> matching(Value value, String expected, String pattern) {
        return parse(value, expected, text -> Optional.of(text).filter(typed -> typed.matches(pattern)));
    }

    public static <T> Optional<T> parse(Value value, String expected, Function<String, Optional<T>> parser) {
        return value.text().flatMap(text -> {
            Optional<T> parsed = parser.apply(text.strip());
            if (parsed.isEmpty()) {
                value.reject(value.name() + " must be " + expected + ", not \"" + text + "\".");
            }
            return parsed;
        });
    }
}
