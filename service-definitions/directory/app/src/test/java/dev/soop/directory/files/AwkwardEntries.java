package dev.soop.directory.files;

import static java.util.stream.Collectors.joining;

import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;

/** Valid entries that are hard on a file format, the same for the same seed. */
public final class AwkwardEntries {
    private static final List<String> PIECES = List.of(
            "=", "+", "-", "@", "＝", "'", "\"", ",", ";", "\t", "\r", "\n", " ", "\u00A0", "\u2003", "\uFEFF", "\0",
            "\\", "[", "]", "[]", "1", "0", ".", "E", "true", "FALSE", "null", "a", "é", "😀", "SUM(A1)");
    private static final List<String> FIELDS = List.of(
            "city",
            "City",
            "NAME",
            "ID",
            "web site",
            "Confirmed",
            "a  b",
            "a ",
            "nameKey",
            "details",
            "format",
            "名前",
            "Company",
            "URL",
            "Funding ($)",
            "=A1",
            "'x",
            "a;=b",
            "2023",
            "contact",
            "column 5");
    private static final List<String> NAME_STARTS = List.of("", "=", "'", "'=", "-", "a;=", "\"", "É, ");

    private final Random random;

    public AwkwardEntries(long seed) {
        random = new Random(seed);
    }

    public Map<String, Object> entry(int number) {
        Map<String, Object> entry = new LinkedHashMap<>();
        entry.put("id", random.nextBoolean() ? String.valueOf(number) : "%024x".formatted(number));
        entry.put("name", any(NAME_STARTS) + number);
        entry.put("website", "w" + number + ".example" + any(List.of("", "/a,b", "/?a=1;=2")));
        entry.put(
                "confirmed",
                Instant.ofEpochMilli(random.nextLong(1_700_000_000_000L)).toString());
        for (String field : FIELDS) {
            if (random.nextBoolean()) {
                entry.put(
                        field,
                        random.nextInt(5) == 0
                                ? Stream.generate(this::scalar)
                                        .limit(random.nextInt(4))
                                        .toList()
                                : scalar());
            }
        }
        return entry;
    }

    private Object scalar() {
        return switch (random.nextInt(12)) {
            case 0 -> random.nextBoolean();
            case 1 -> random.nextInt();
            case 2 -> random.nextLong(1L << 40, Long.MAX_VALUE);
            case 3 -> random.nextGaussian() * Math.pow(10, random.nextInt(-30, 30));
            case 4 -> any(List.of(0.0, -0.0, 1.0, 1.234, 1e22, Double.MIN_VALUE, Double.MAX_VALUE, Long.MIN_VALUE));
            default ->
                Stream.generate(() -> any(PIECES)).limit(random.nextInt(5)).collect(joining());
        };
    }

    private <T> T any(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
