package dev.soop.directory.pages;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.soop.directory.entry.PlainJson;
import dev.soop.directory.entry.RequestError;
import dev.soop.directory.entry.UserText;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** A free field as a row of the entry form. */
record FieldRow(String name, FieldType kind, String text, boolean removed) {
    static final FieldRow BLANK = new FieldRow("", FieldType.TEXT, "", false);

    enum FieldType {
        TEXT("Text"),
        NUMBER("Number"),
        BOOLEAN("Yes or no"),
        LINES("List, one a line"),
        JSON("List, as JSON");

        final String label;

        FieldType(String label) {
            this.label = label;
        }

        static FieldType named(String name) {
            return Arrays.stream(values())
                    .filter(kind -> kind.name().equals(name))
                    .findFirst()
                    .orElse(TEXT);
        }
    }

    static FieldRow of(String name, Object value) {
        if (value instanceof Boolean yes) {
            return new FieldRow(name, FieldType.BOOLEAN, yes ? "yes" : "no", false);
        }
        if (value instanceof List<?> items) {
            String lines = FormData.echo(items.stream().map(String::valueOf).collect(joining("\n")));
            return items(lines).equals(items)
                    ? new FieldRow(name, FieldType.LINES, lines, false)
                    : new FieldRow(name, FieldType.JSON, PlainJson.write(items), false);
        }
        FieldType type = value instanceof Number ? FieldType.NUMBER : FieldType.TEXT;
        return new FieldRow(name, type, FormData.echo(String.valueOf(value)), false);
    }

    boolean isBlank() {
        return name.isBlank() && text.isBlank();
    }

    /** The height of its text area, in browsers that cannot fit one to its text. */
    int lines() {
        return (int) Math.min(8, Math.max(1, text.lines().count() + text.length() / 40));
    }

    /** A row that was left alone keeps what is stored, down to the line ends and the width of a number. */
    Object value(Map<String, Object> stored) {
        Object before = stored.get(name);
        if (before != null && equals(of(name, before))) {
            return before;
        }
        return switch (kind) {
            case TEXT -> text;
            case NUMBER -> json(Number.class, "must be a number, such as 12 or 3.5");
            case BOOLEAN -> yesOrNo();
            case LINES -> items(text);
            case JSON -> json(List.class, "must be a JSON list, such as [1, \"two\", true]");
        };
    }

    private boolean yesOrNo() {
        return switch (UserText.trim(text).toLowerCase(Locale.ROOT)) {
            case "yes", "true" -> true;
            case "no", "false" -> false;
            default -> throw RequestError.invalid(name, "must be yes or no");
        };
    }

    private static List<String> items(String text) {
        return text.lines().map(UserText::trim).filter(line -> !line.isEmpty()).toList();
    }

    private Object json(Class<?> expected, String otherwise) {
        try {
            Object value = PlainJson.parse(UserText.trim(text).getBytes(UTF_8));
            if (value != null && expected.isInstance(value)) {
                return value;
            }
        } catch (RequestError notJson) {
            throw RequestError.invalid(name, otherwise);
        }
        throw RequestError.invalid(name, otherwise);
    }
}
