package dev.soop.directory.files;

import dev.soop.directory.entry.ContactAddress;
import dev.soop.directory.entry.FreeFields;
import dev.soop.directory.entry.Startup;
import dev.soop.directory.entry.StartupInput;
import dev.soop.directory.entry.UserText;
import dev.soop.directory.entry.Website;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Turns the rows of one file into entries: the chosen columns become an entry's own fields, and all others free ones. */
final class Columns {
    private static final Pattern WRAPPED_ID = Pattern.compile("ObjectId\\(\"?([0-9a-f]{24})\"?\\)|([0-9]+)\\.0");
    private static final Pattern SPACES = Pattern.compile("[\\s\\p{Z}]+");
    private static final Pattern NO_CONTACT = Pattern.compile("(?i)n/?a|[\\p{Punct}–—]*");
    private static final Pattern SEVERAL = Pattern.compile("[\\s,;|'\"\\[\\]<>]+");
    private static final Pattern BREAKS = Pattern.compile(" ?[\\t\\r\\n]\\s*");
    private static final int MAX_REMEMBERED = 10_000;

    private final RowReader reader;
    private final Map<String, String> chosen;
    private final String dates;
    private final Consumer<String> warn;

    /** In a sheet that says Name or NAME, capitals are a style and no part of the names. */
    private final boolean styled;

    /** The object of JSON that holds the name, as "properties." in GeoJSON. It is no part of the fields' names. */
    private final String wrapper;

    private final Map<String, String> fields = new HashMap<>();
    private final Set<String> taken = new HashSet<>(StartupInput.RESERVED);

    /** @param chosen the column of each own field */
    Columns(RowReader reader, Map<String, String> chosen, String dates, Consumer<String> warn) {
        this.reader = reader;
        this.chosen = chosen;
        this.dates = dates;
        this.warn = warn;
        String name = chosen.getOrDefault("name", "");
        this.wrapper = name.substring(0, name.lastIndexOf('.') + 1);
        this.styled = !reader.header().isEmpty() && !name.equals(name.toLowerCase(Locale.ROOT));
        reader.header().stream().filter(column -> !chosen.containsValue(column)).forEach(this::field);
    }

    /** As {@code StartupInput} takes it. */
    Map<String, Object> entry(Map<String, Object> cells) {
        Map<String, Object> entry = new LinkedHashMap<>();
        List<String> used = new ArrayList<>();
        chosen.forEach((field, wanted) -> {
            String column = column(field, wanted, cells);
            Object value = own(cells.get(column));
            used.add(column);
            if (value != null) {
                switch (field) {
                    case "id" -> entry.put(field, id(value.toString()));
                    case "confirmed" -> entry.put(field, SheetDates.iso(value.toString(), dates));
                    case "contact" -> {
                        if (!NO_CONTACT.matcher(value.toString()).matches()) {
                            entry.put(ContactAddress.FIELD, value);
                        }
                    }
                    case "website" -> {
                        // What an export wrote is never split, and mostly there is nothing to split at.
                        boolean whole = !SEVERAL.matcher(value.toString()).find()
                                || (column.equals(field) && Website.orNull(value) != null);
                        List<String> all = whole ? List.of() : addresses(value);
                        entry.put(field, all.isEmpty() ? value : all.get(0));
                        if (all.size() > 1) {
                            entry.put("other websites", all.subList(1, all.size()));
                        }
                    }
                    default ->
                        entry.put(
                                field,
                                value instanceof String name
                                        ? BREAKS.matcher(name).replaceAll(" ")
                                        : value);
                }
            }
        });
        cells.forEach((column, cell) -> {
            Object value =
                    used.contains(column) || Startup.READ_ONLY.contains(column) ? null : reader.value(cell, false);
            if (value != null) {
                String field = field(column);
                entry.put(entry.containsKey(field) ? unique(field, entry.keySet()) : field, value);
            }
        });
        return entry;
    }

    /** The name or the website as the row has it, however wrong. */
    @Nullable
    String text(String field, Map<String, Object> cells) {
        Object value = own(cells.get(column(field, chosen.getOrDefault(field, field), cells)));
        return value == null ? null : UserText.shortened(value.toString(), 200);
    }

    /** The websites in a cell that holds nothing else: one, a list as JSON or Python writes it, or a Markdown link. */
    static List<String> addresses(Object cell) {
        String text = cell.toString();
        if (Website.orNull(cell) != null && !text.contains(",http")) {
            return List.of(text);
        }
        List<String> all = SEVERAL.splitAsStream(text.replaceFirst("^\\[[^]]*]\\((.*)\\)$", "$1"))
                .filter(part -> !part.isEmpty())
                .toList();
        return all.stream().allMatch(part -> Website.orNull(part) != null) ? all : List.of();
    }

    /** As mongoexport writes an ObjectId, and as pandas writes a whole number in a column with gaps. */
    static String id(String text) {
        Matcher wrapped = WRAPPED_ID.matcher(text);
        return wrapped.matches() ? wrapped.replaceFirst("$1$2") : text;
    }

    /** Rows of JSON that were written by hand do not all spell a key alike. */
    private String column(String field, String wanted, Map<String, Object> cells) {
        if (cells.containsKey(wanted) || !reader.header().isEmpty()) {
            return wanted;
        }
        return switch (field) {
            case "id" -> wanted.equals("id") ? "_id" : wanted.equals("_id") ? "id" : wanted;
            case "confirmed" -> wanted;
            // A free field may be called contact.
            default ->
                wanted.equals(ContactAddress.FIELD)
                        ? wanted
                        : cells.keySet().stream()
                                .filter(key -> ColumnNames.isChosen(key, wanted))
                                .findFirst()
                                .orElse(wanted);
        };
    }

    private @Nullable Object own(@Nullable Object cell) {
        Object value = cell == null ? null : reader.value(cell, true);
        if (value instanceof List<?> items && items.size() == 1) {
            value = items.get(0);
        }
        return value instanceof Number ? value.toString() : "".equals(value) ? null : value;
    }

    private String field(String column) {
        String field = fields.get(column);
        if (field != null) {
            return field;
        }
        boolean isSheet = !reader.header().isEmpty();
        String wanted = !isSheet
                ? column.substring(column.startsWith(wrapper) ? wrapper.length() : 0)
                : column.startsWith("'") ? column.substring(1) : styled ? column.toLowerCase(Locale.ROOT) : column;
        field = FreeFields.isName(wanted) ? wanted : allowed(wanted);
        if (!Startup.READ_ONLY.contains(column)) {
            field = unique(field, taken);
        }
        // Two keys of JSON that give one field clash only if a row has both.
        if (isSheet) {
            taken.add(field);
        }
        if (fields.size() < MAX_REMEMBERED) {
            fields.put(column, field);
            if (!field.equals(wanted) && !(!isSheet && field.equals(wanted.replace('.', ' ')))) {
                warn.accept("The column " + ColumnChoice.quoted(column) + " became the field \"" + field + "\".");
            }
        }
        return field;
    }

    /** The nearest name that a free field may have. */
    private static String allowed(String column) {
        String name = UserText.trim(SPACES.matcher(column.replaceAll("[.\\p{Cc}\\p{Cs}]", " "))
                        .replaceAll(" "))
                .replaceFirst("^\\$+", "($0)");
        return name.isEmpty() ? "column" : UserText.shortened(name, FreeFields.MAX_NAME - 1);
    }

    static String unique(String name, Set<String> taken) {
        String unique = name;
        for (int n = 2; taken.contains(unique); n++) {
            unique = UserText.shortened(name, FreeFields.MAX_NAME - 8) + " " + n;
        }
        return unique;
    }

    /** How a sheet's header cell is known from here on. */
    static String label(String cell) {
        String text = CsvCell.withoutInnerGuards(cell);
        return text.startsWith("'") ? text : SPACES.matcher(UserText.trim(text)).replaceAll(" ");
    }
}
