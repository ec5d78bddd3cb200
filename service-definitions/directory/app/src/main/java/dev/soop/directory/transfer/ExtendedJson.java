package dev.soop.directory.transfer;

import static java.util.Objects.requireNonNull;

import dev.soop.directory.entry.RequestError;
import dev.soop.directory.store.StartupBson;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.bson.Document;
import org.bson.types.ObjectId;
import org.jspecify.annotations.Nullable;

/** Turns what mongoexport writes, canonical or relaxed, into a plain entry. Plain entries pass through. */
final class ExtendedJson {
    private ExtendedJson() {}

    static @Nullable Object entry(@Nullable Object json) {
        if (!(json instanceof Map<?, ?> fields)) {
            throw RequestError.invalid("row", "must be a JSON object with a name and a website");
        }
        Map<String, @Nullable Object> entry = new LinkedHashMap<>();
        (isStored(fields) ? flattened(fields) : fields)
                .forEach((field, value) -> entry.put(field.toString(), plain(field.toString(), value)));
        // The old mongo shell stored every number as a double.
        if (entry.get(StartupBson.ID) instanceof Double id && id == id.longValue()) {
            entry.put(StartupBson.ID, id.longValue());
        }
        return entry;
    }

    /** No entry has a field that is an object, so this cannot be mistaken for one. */
    private static boolean isStored(Map<?, ?> fields) {
        return fields.containsKey(StartupBson.NAME_KEY) && fields.get(StartupBson.DETAILS) instanceof Map;
    }

    /** The keys are left behind, to be worked out afresh. */
    private static Map<?, ?> flattened(Map<?, ?> stored) {
        if (plain(StartupBson.FORMAT_FIELD, stored.get(StartupBson.FORMAT_FIELD)) instanceof Integer format
                && format > StartupBson.FORMAT) {
            throw RequestError.invalid(
                    "row", "was stored by a later release; upgrade, or import that release's own export");
        }
        Document fields = new Document();
        ((Map<?, ?>) requireNonNull(stored.get(StartupBson.DETAILS)))
                .forEach((field, value) -> fields.put(field.toString(), value));
        StartupBson.renameShadowed(fields);
        for (String own : List.of(StartupBson.ID, "name", "website", StartupBson.CONFIRMED)) {
            if (stored.containsKey(own)) {
                fields.put(own, stored.get(own));
            }
        }
        return fields;
    }

    private static @Nullable Object plain(String field, @Nullable Object value) {
        if (value instanceof List<?> items) {
            return items.stream().map(item -> plain(field, item)).toList();
        }
        if (!(value instanceof Map<?, ?> wrapper) || wrapper.size() != 1) {
            return value;
        }
        String type = wrapper.keySet().iterator().next().toString();
        Object inner = plain(field, wrapper.get(type));
        String text = String.valueOf(inner);
        try {
            return switch (type) {
                case "$oid" -> new ObjectId(text).toHexString();
                case "$numberInt", "$numberLong" -> whole(Long.parseLong(text));
                case "$numberDouble" -> Double.valueOf(text);
                case "$numberDecimal" -> decimal(text);
                case "$date" -> date(inner).toString();
                case "$uuid" -> UUID.fromString(text).toString();
                default -> value;
            };
        } catch (IllegalArgumentException | DateTimeException e) {
            throw RequestError.invalid(field, "is not a valid " + type);
        }
    }

    /** The type that the same number has in plain JSON. */
    static Object whole(long number) {
        if (number == (int) number) {
            return (int) number;
        }
        return number;
    }

    /** Text, if a double would lose digits. */
    private static Object decimal(String text) {
        double near = Double.parseDouble(text);
        return Double.isFinite(near) && BigDecimal.valueOf(near).compareTo(new BigDecimal(text)) == 0 ? near : text;
    }

    private static Instant date(@Nullable Object value) {
        return value instanceof Integer || value instanceof Long
                ? Instant.ofEpochMilli(((Number) value).longValue())
                : OffsetDateTime.parse(String.valueOf(value).replaceFirst("([+-]\\d\\d)(\\d\\d)$", "$1:$2"))
                        .toInstant();
    }
}
