package dev.soop.directory.transfer;

import dev.soop.directory.entry.FreeFields;
import dev.soop.directory.entry.RequestError;
import dev.soop.directory.entry.UserText;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The names of columns, as people write them and as an export does. */
final class CsvHeader {
    /** The fields that every entry has. Their cells are always text. */
    static final List<String> OWN = List.of("id", "name", "website", "confirmed");

    private static final Pattern SPACES = Pattern.compile("[\\s\\p{Z}]+");
    private static final Pattern IGNORED = Pattern.compile("[\\s\\p{Z}\\p{Cf}\"_-]");

    private CsvHeader() {}

    /** Quotes do not count here, so that a title which leaves one open cannot hide the header. */
    static boolean isHeader(String line, char separator) {
        return Stream.of(line.split(Pattern.quote(String.valueOf(separator))))
                .map(CsvHeader::bare)
                .toList()
                .containsAll(List.of("name", "website"));
    }

    /** The field of each column; empty for a column without a name. */
    static List<String> fields(List<String> cells) {
        // In a sheet that says Name or NAME, capitals are a style and no part of the names.
        boolean styled = cells.stream().anyMatch(cell -> bare(cell).equals("name") && !cell.contains("name"));
        List<String> fields = cells.stream().map(cell -> field(cell, styled)).toList();
        Set<String> seen = new HashSet<>();
        for (String field : fields.stream().filter(name -> !name.isEmpty()).toList()) {
            if (!seen.add(field)) {
                throw badColumn(field, "is there twice; rename or remove one");
            }
            try {
                FreeFields.check(field, null);
            } catch (RequestError e) {
                throw badColumn(field, String.join("; ", e.firstMessages()));
            }
        }
        if (!seen.containsAll(List.of("name", "website"))) {
            throw missing();
        }
        return fields;
    }

    /** An apostrophe marks a name that must be taken to the letter. */
    static String cell(String freeField) {
        return OWN.contains(bare(freeField)) || !field(freeField, false).equals(freeField)
                ? "'" + freeField
                : freeField;
    }

    static RequestError missing() {
        return RequestError.invalid(
                "body",
                "must be a JSON array, JSON Lines, or CSV with a header row that has the columns"
                        + " name and website, separated by commas, semicolons or tabs");
    }

    private static String field(String cell, boolean styled) {
        if (cell.startsWith("'")) {
            return cell.substring(1);
        }
        String name = SPACES.matcher(UserText.trim(cell)).replaceAll(" ");
        return OWN.contains(bare(name)) ? bare(name) : styled ? name.toLowerCase(Locale.ROOT) : name;
    }

    private static String bare(String cell) {
        return IGNORED.matcher(cell).replaceAll("").toLowerCase(Locale.ROOT);
    }

    private static RequestError badColumn(String field, String fault) {
        return RequestError.invalid(
                "body", "has a column \"" + field.substring(0, Math.min(field.length(), 100)) + "\" that " + fault);
    }
}
