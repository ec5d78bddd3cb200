package dev.soop.directory.files;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.soop.directory.entry.FreeFields;
import dev.soop.directory.entry.RequestError;
import dev.soop.directory.entry.Website;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Where the rows of a JSON file are.
 *
 * @param path the keys that lead to a row, with {@link #ITEM} and {@link #MEMBER} for all of a list or an object
 * @param rows those in the start of the file, each as its columns
 */
record JsonLayout(List<String> path, List<Set<String>> rows) {
    static final String ITEM = "[]";
    static final String MEMBER = "{}";

    private static final int MAX_DEPTH = 5;
    private static final int MAX_ROWS = 20;
    private static final int MAX_KEYS = 50;
    private static final Pattern LIST_KEY =
            Pattern.compile("(?i).*(compan|startup|organi|data|items|results|records|entries|features).*");

    static RowReader open(ImportText text, ReadOptions options) {
        String head = text.head(1_000_000).stripLeading();
        List<String> path = new ArrayList<>();
        if (options.sheet().isEmpty()) {
            path.addAll(find(asFarAsItGoes(head), options));
        } else {
            path.addAll(
                    options.sheet().equals("*")
                            ? List.of(MEMBER)
                            : List.of(options.sheet().split("\\.")));
            path.add(ITEM);
        }
        List<String> start = head.lines().limit(2).toList();
        // An entry that spans lines breaks its first after a bracket or a comma. A long line outlasts the head.
        boolean isLines =
                path.isEmpty() && (start.size() == 1 || !start.get(0).strip().matches("(?s).*[{\\[,]"));
        return isLines ? new JsonLinesReader(text) : new JsonListReader(text, path);
    }

    /** The outermost list whose rows have a name and a website, or else the one that comes nearest. */
    private static List<String> find(List<Object> values, ReadOptions options) {
        boolean isList = values.get(0) instanceof List;
        List<JsonLayout> lists = new ArrayList<>();
        collect(List.of(), values.subList(0, 1), options, lists);
        lists.sort(Comparator.comparingInt(list -> list.path.size()));
        JsonLayout best = null;
        for (JsonLayout list : lists) {
            if (best == null
                    || (best.score(options) < SheetHeader.RECOGNISED && list.score(options) > best.score(options))) {
                best = list;
            }
        }
        if (best == null) {
            return isList ? List.of(ITEM) : List.of();
        }
        int asEntry = isList ? -1 : new JsonLayout(List.of(), List.of(columns(values.get(0), null))).score(options);
        // An object that wraps a list may have a name and an address of its own.
        boolean isClear = best.score(options) >= SheetHeader.RECOGNISED;
        boolean wraps = values.size() == 1
                && isClear
                && (LIST_KEY.matcher(best.name()).matches()
                        || (best.path.equals(List.of(MEMBER))
                                && best.rows.stream().noneMatch(row -> row.contains(JsonRow.VALUE))));
        boolean isEntry = asEntry >= SheetHeader.RECOGNISED
                ? !wraps
                : asEntry > best.score(options)
                        || (!isList && values.size() > 1 && (!isClear || asEntry >= ColumnNames.CLEAR));
        return isEntry ? List.of() : best.path;
    }

    /** Adds the lists in these values, which all stand at that path. */
    private static void collect(List<String> path, List<?> values, ReadOptions options, List<JsonLayout> lists) {
        List<Object> items = new ArrayList<>();
        List<Set<String>> members = new ArrayList<>();
        Map<String, List<Object>> byKey = new LinkedHashMap<>();
        int websites = 0;
        for (Object value : values) {
            if (value instanceof List<?> list) {
                list.stream().filter(Map.class::isInstance).limit(MAX_ROWS).forEach(items::add);
            } else if (value instanceof Map<?, ?> fields) {
                for (Map.Entry<?, ?> member :
                        fields.entrySet().stream().limit(MAX_KEYS).toList()) {
                    byKey.computeIfAbsent(member.getKey().toString(), key -> new ArrayList<>())
                            .add(member.getValue());
                    Set<String> columns = columns(member.getValue(), "");
                    members.add(columns);
                    boolean isAddress = fields.size() > 2 && Website.orNull(member.getValue()) != null;
                    websites += isAddress || hasWebsite(columns, options, ColumnNames.LIKELY) ? 1 : 0;
                }
            }
        }
        if (path.size() >= MAX_DEPTH) {
            return;
        }
        if (!items.isEmpty()) {
            List<Object> first = items.subList(0, Math.min(MAX_ROWS, items.size()));
            JsonLayout list = new JsonLayout(
                    with(path, ITEM),
                    first.stream().map(item -> columns(item, null)).toList());
            lists.add(list);
            // A list in a company is of its investors or offices. One in a category may be of companies.
            if (list.rows.stream().noneMatch(row -> hasWebsite(row, options, ColumnNames.POSSIBLE))) {
                collect(list.path, first, options, lists);
            }
        }
        if (2 * websites > members.size() && !path.contains(ITEM)) {
            lists.add(new JsonLayout(with(path, MEMBER), members));
        }
        byKey.forEach((key, inner) -> collect(with(path, key), inner, options, lists));
    }

    private static boolean hasWebsite(Set<String> columns, ReadOptions options, int rank) {
        return SheetHeader.best(columns, options.columns().get("website"), ColumnNames::asWebsite) >= rank;
    }

    private int score(ReadOptions options) {
        return SheetHeader.score(rows.stream().flatMap(Set::stream).collect(toSet()), options);
    }

    private String name() {
        return name(path);
    }

    static String name(List<String> path) {
        return path.stream()
                .filter(step -> !step.equals(ITEM) && !step.equals(MEMBER))
                .collect(joining("."));
    }

    private static List<String> with(List<String> path, String step) {
        return Stream.concat(path.stream(), Stream.of(step)).toList();
    }

    private static Set<String> columns(@Nullable Object row, @Nullable String key) {
        try {
            Map<String, Object> cells = JsonRow.cells(row, key);
            // The keys in a list of objects are that list's own.
            cells.entrySet()
                    .removeIf(cell ->
                            cell.getValue() instanceof List && cell.getKey().contains("."));
            return cells.keySet().stream().limit(FreeFields.MAX_FIELDS).collect(toSet());
        } catch (RequestError e) {
            return Set.of();
        }
    }

    /** The first two values of the text, up to its end or its first fault. There is always one. */
    static List<Object> asFarAsItGoes(String json) {
        List<Object> values = new ArrayList<>();
        try (JsonParser parser = JsonRow.PARSERS.createParser(json)) {
            while (values.size() < 2 && parser.nextToken() != null) {
                read(parser, values::add);
            }
        } catch (IOException fault) {
            return values.isEmpty() ? List.of("") : values;
        }
        return values.isEmpty() ? List.of("") : values;
    }

    private static void read(JsonParser parser, Consumer<Object> into) throws IOException {
        if (parser.isExpectedStartObjectToken()) {
            Map<String, Object> fields = new LinkedHashMap<>();
            into.accept(fields);
            while (parser.nextToken() == JsonToken.FIELD_NAME) {
                String key = parser.currentName();
                parser.nextToken();
                read(parser, value -> fields.put(key, value));
            }
        } else if (parser.isExpectedStartArrayToken()) {
            List<Object> items = new ArrayList<>();
            into.accept(items);
            while (parser.nextToken() != JsonToken.END_ARRAY) {
                read(parser, item -> {
                    if (items.size() < MAX_ROWS) {
                        items.add(item);
                    }
                });
            }
        } else {
            into.accept(parser.getText());
        }
    }
}
