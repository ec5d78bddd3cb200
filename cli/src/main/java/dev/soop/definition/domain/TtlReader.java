package dev.soop.definition.domain;

import dev.soop.definition.yaml.Scalars;
import dev.soop.definition.yaml.Value;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a domain's {@code ttl}, which unlike a timeout may run to days. */
final class TtlReader {
    private static final Pattern PART = Pattern.compile("\\G([0-9]{1,8}) ?(s|min|m|h|d|w) ?");
    private static final Map<String, Long> SECONDS =
            Map.of("s", 1L, "m", 60L, "min", 60L, "h", 3600L, "d", 86_400L, "w", 604_800L);
    private static final Duration LONGEST = Duration.ofDays(365);

    private TtlReader() {}

    static Optional<Duration> read(Value value) {
        return Scalars.parse(
                value, "a time with its unit, such as 90m, 8h, 3d or 2w, of at most 365d", TtlReader::parse);
    }

    /** Only lower case, since 3M may well mean months. */
    private static Optional<Duration> parse(String text) {
        Matcher part = PART.matcher(text);
        Duration total = Duration.ZERO;
        int end = 0;
        while (part.find() && total.compareTo(LONGEST) <= 0) {
            total = total.plusSeconds(Long.parseLong(part.group(1)) * SECONDS.getOrDefault(part.group(2), 0L));
            end = part.end();
        }
        boolean valid = end == text.length() && !total.isZero() && total.compareTo(LONGEST) <= 0;
        return valid ? Optional.of(total) : Optional.empty();
    }
}
