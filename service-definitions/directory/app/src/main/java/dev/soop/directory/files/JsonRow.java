package dev.soop.directory.files;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.soop.directory.entry.ContactAddress;
import dev.soop.directory.entry.FreeFields;
import dev.soop.directory.entry.PlainJson;
import dev.soop.directory.entry.RequestError;
import dev.soop.directory.store.StartupBson;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import org.bson.Document;
import org.bson.types.ObjectId;
import org.jspecify.annotations.Nullable;

/**
 * One value of JSON as the cells of a row. A nested object gives a cell for each key, as {@code office.city}, and a
 * list of objects a list for each key. Anything deeper stays JSON text. What mongoexport writes, canonical or relaxed, becomes plain values.
 */
final class JsonRow {
    /** It also takes what people and Python write: comments, a comma too many, NaN. */
    static final JsonFactory PARSERS = JsonFactory.builder()
            .enable(
                    JsonReadFeature.ALLOW_TRAILING_COMMA,
                    JsonReadFeature.ALLOW_JAVA_COMMENTS,
                    JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS,
                    JsonReadFeature.ALLOW_UNESCAPED_CONTROL_CHARS)
            .streamReadConstraints(
                    StreamReadConstraints.builder().maxNestingDepth(100).build())
            .build();

    /** The columns of a row that is a member of an object, and of one that is only a value. */
    static final String KEY = "key";

    static final String VALUE = "value";

    static final String CUT_OFF = "it ends too soon";

    private JsonRow() {}

    /** @param key the row's, if the list is an object */
    static RowReader.FileRow read(ListFile.RowPosition place, String json, @Nullable String key) {
        RequestError fault = ImportText.tooLong();
        try (JsonParser parser = PARSERS.createParser(json)) {
            if (json.length() <= ImportText.MAX_ROW) {
                Object value = parser.nextToken() == null ? null : PlainJson.CODEC.anyFrom(parser);
                if (parser.nextToken() == null) {
                    return new RowReader.FileRow(place, cells(value, key), null);
                }
                fault = notJson("more follows the first value");
            }
        } catch (StreamConstraintsException e) {
            fault = notJson("it is nested too deeply, or has a number or a key that is too long");
        } catch (JsonProcessingException e) {
            String cause = PlainJson.parseError(e);
            fault = notJson(cause.contains("end-of-input") ? CUT_OFF : cause);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (RequestError e) {
            fault = e;
        }
        Map<String, Object> cells = new LinkedHashMap<>();
        if (JsonLayout.asFarAsItGoes(json).get(0) instanceof Map<?, ?> start) {
            start.forEach((field, value) -> cells.put(field.toString(), value));
            cells.values().removeIf(value -> !(value instanceof String));
        }
        return new RowReader.FileRow(place, cells, fault);
    }

    private static RequestError notJson(String cause) {
        return RequestError.invalid("row", "is not valid JSON: " + cause);
    }

    static Map<String, Object> cells(@Nullable Object json, @Nullable String key) {
        Map<String, Object> cells = new LinkedHashMap<>();
        if (json instanceof Map<?, ?> fields) {
            (isStored(fields) ? flattened(fields) : fields)
                    .forEach((field, value) -> add(cells, field.toString(), value));
        } else if (key == null) {
            throw RequestError.invalid("row", "must be a JSON object with a name and a website");
        } else {
            add(cells, VALUE, json);
        }
        if (key != null) {
            add(cells, KEY, key);
        }
        // The old mongo shell stored every number as a double.
        if (cells.get(StartupBson.ID) instanceof Double id && id == id.longValue()) {
            cells.put(StartupBson.ID, id.longValue());
        }
        return cells;
    }

    private static void add(Map<String, Object> cells, String column, @Nullable Object json) {
        Object value = plain(column, json);
        if (value instanceof Map<?, ?> fields) {
            fields.forEach((field, inner) -> add(cells, column + "." + field, inner));
        } else if (value instanceof List<?> items
                && !items.isEmpty()
                && items.stream().allMatch(Map.class::isInstance)) {
            List<Map<String, Object>> rows =
                    items.stream().map(item -> cells(item, null)).toList();
            // An empty text for a missing key keeps the lists in step.
            rows.stream()
                    .flatMap(row -> row.keySet().stream())
                    .distinct()
                    .limit(FreeFields.MAX_FIELDS + 1)
                    .forEach(key -> cells.put(
                            Columns.unique(column + "." + key, cells.keySet()),
                            rows.stream()
                                    .map(row -> cell(row.getOrDefault(key, "")))
                                    .toList()));
        } else if (value instanceof List<?> items) {
            cells.put(
                    Columns.unique(column, cells.keySet()),
                    items.stream().filter(Objects::nonNull).map(JsonRow::cell).toList());
        } else if (value != null && !value.equals(Double.NaN)) {
            cells.put(Columns.unique(column, cells.keySet()), cell(value));
        }
    }

    private static Object cell(Object value) {
        return isPlain(value) ? value : value instanceof Number ? value.toString() : PlainJson.write(value);
    }

    /** Whether a free field can hold it, alone or in a list. */
    static boolean isPlain(@Nullable Object value) {
        return value instanceof String
                || value instanceof Boolean
                || value instanceof Integer
                || value instanceof Long
                || (value instanceof Double number && Double.isFinite(number));
    }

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
        fields.put(ContactAddress.FIELD, stored.get(StartupBson.CONTACT));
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
