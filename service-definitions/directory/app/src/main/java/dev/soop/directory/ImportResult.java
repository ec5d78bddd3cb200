package dev.soop.directory;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What an import wrote, whether or not it reached the end of its file.
 *
 * @param rows how many rows were dealt with; any after them were not tried
 * @param unconfirmed how many rows were sent to the database with no word on whether they last
 * @param errors the first {@link #MAX_ERRORS} of {@code errorCount}, in the file's order
 * @param warnings whole sentences on what had to be guessed
 * @param failure why the import stopped or was called off, with its HTTP status; null if it ran to the end
 */
record ImportResult(
        long rows,
        long inserted,
        long updated,
        long unconfirmed,
        long errorCount,
        List<RowError> errors,
        List<String> warnings,
        @Nullable Refusal failure) {
    static final int MAX_ERRORS = 1000;
    static final ImportResult NOTHING = new ImportResult(0, 0, 0, 0, 0, List.of(), List.of(), null);

    /**
     * @param index among the entries of the file, from 0
     * @param row as a spreadsheet numbers it; in JSON, the index plus 1
     * @param line where the row starts, from 1
     */
    record Place(long index, long row, long line) {}

    record RowError(Place place, int code, @Nullable String field, String message) {
        private static final int MAX_LENGTH = 500;

        /** Shortened, since both texts can quote a field name as long as the row. */
        static RowError invalid(Place place, Refusal why) {
            return new RowError(
                    place,
                    BulkInsert.INVALID_CODE,
                    Text.shortened(why.firstField(), MAX_LENGTH),
                    Text.shortened(why.summary(), MAX_LENGTH));
        }

        Map<String, @Nullable Object> fields() {
            Map<String, @Nullable Object> json = new LinkedHashMap<>();
            json.put("index", place.index());
            json.put("row", place.row());
            json.put("line", place.line());
            json.put("code", code);
            json.put("field", field);
            json.put("message", message);
            return json;
        }
    }

    /** The same findings, with nothing written. */
    ImportResult calledOff(Refusal why) {
        return new ImportResult(rows, 0, 0, 0, errorCount, errors, warnings, why);
    }

    /** The fields as the API shows them. */
    Map<String, Object> fields() {
        Map<String, Object> json = new LinkedHashMap<>();
        json.put("rows", rows);
        json.put("inserted", inserted);
        json.put("updated", updated);
        json.put("unconfirmed", unconfirmed);
        json.put("errorCount", errorCount);
        json.put("errors", errors.stream().map(RowError::fields).toList());
        json.put("warnings", warnings);
        return json;
    }
}
