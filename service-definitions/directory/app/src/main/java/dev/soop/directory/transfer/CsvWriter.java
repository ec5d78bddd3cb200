package dev.soop.directory.transfer;

import static java.util.stream.Collectors.joining;

import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The lines of an exported sheet. */
final class CsvWriter {
    private static final Pattern NEEDS_QUOTES = Pattern.compile("^'|[\",;\\t\\r\\n]");

    private final Set<String> columns = new LinkedHashSet<>(CsvHeader.OWN);

    CsvWriter(Set<String> freeFields) {
        columns.addAll(freeFields);
    }

    /** Without a byte-order mark, Excel takes UTF-8 for a code page. */
    String header() {
        return "\uFEFF"
                + line(columns.stream().map(field -> CsvHeader.OWN.contains(field) ? field : CsvHeader.cell(field)));
    }

    String row(Map<String, Object> fields) {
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
