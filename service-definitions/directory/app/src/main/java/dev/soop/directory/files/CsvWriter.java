package dev.soop.directory.files;

import static java.util.stream.Collectors.joining;

import dev.soop.directory.entry.StartupInput;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apiguardian.api.API;

/** The lines of an exported sheet. */
@API(status = API.Status.INTERNAL)
public final class CsvWriter {
    /** The fields that every entry has. */
    static final List<String> OWN = List.of("id", "name", "website", "confirmed");

    private static final Pattern NEEDS_QUOTES = Pattern.compile("^'|[\",;\\t\\r\\n]");

    private final Set<String> columns = new LinkedHashSet<>(OWN);

    public CsvWriter(Set<String> otherFields) {
        columns.addAll(otherFields);
    }

    /** Without a byte-order mark, Excel takes UTF-8 for a code page. */
    public String header() {
        return "\uFEFF"
                + line(columns.stream()
                        .map(field -> StartupInput.RESERVED.contains(field) ? field : CsvCell.heading(field)));
    }

    public String row(Map<String, Object> fields) {
        if (!columns.containsAll(fields.keySet())) {
            throw new IllegalStateException("An entry got a new field after the header was written");
        }
        return line(columns.stream().map(fields::get).map(value -> value == null ? "" : CsvCell.write(value)));
    }

    private static String line(Stream<String> cells) {
        return cells.map(cell -> NEEDS_QUOTES.matcher(cell).find() ? '"' + cell.replace("\"", "\"\"") + '"' : cell)
                .collect(joining(",", "", "\r\n"));
    }
}
