package dev.soop.directory.transfer;

import dev.soop.directory.entry.RequestError;
import dev.soop.directory.entry.UserText;
import dev.soop.directory.store.BulkInsert;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apiguardian.api.API;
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
@API(status = API.Status.INTERNAL)
public record ImportResult(
        long rows,
        long inserted,
        long updated,
        long unconfirmed,
        long errorCount,
        List<RowError> errors,
        List<String> warnings,
        @Nullable RequestError failure) {
    static final int MAX_ERRORS = 1000;
    static final ImportResult NOTHING = new ImportResult(0, 0, 0, 0, 0, List.of(), List.of(), null);

    /**
     * @param index among the entries of the file, from 0
     * @param row as a spreadsheet numbers it; in JSON, the index plus 1
     * @param line where the row starts, from 1
     */
    record RowPosition(long index, long row, long line) {}

    /** The API writes this as JSON. It starts with the numbers of its {@link RowPosition}. */
    public record RowError(
            long index,
            long row,
            long line,
            int code,
            @Nullable String field,
            String message) {
        private static final int MAX_LENGTH = 500;

        static RowError at(RowPosition place, int code, @Nullable String field, String message) {
            return new RowError(place.index(), place.row(), place.line(), code, field, message);
        }

        /** Shortened, since both texts can quote a field name as long as the row. */
        static RowError invalid(RowPosition place, RequestError why) {
            String field = UserText.shortened(why.firstField(), MAX_LENGTH);
            return at(place, BulkInsert.INVALID_CODE, field, UserText.shortened(why.summary(), MAX_LENGTH));
        }
    }

    /** With the result of the rows that come next. */
    ImportResult plus(ImportResult next) {
        return new ImportResult(
                rows + next.rows,
                inserted + next.inserted,
                updated + next.updated,
                unconfirmed + next.unconfirmed,
                errorCount + next.errorCount,
                Stream.concat(errors.stream(), next.errors.stream())
                        .limit(MAX_ERRORS)
                        .toList(),
                warnings,
                next.failure);
    }

    ImportResult ended(List<String> guesses, @Nullable RequestError why) {
        return new ImportResult(rows, inserted, updated, unconfirmed, errorCount, errors, guesses, why);
    }

    /** The same findings, with nothing written. */
    ImportResult cancelled(RequestError why) {
        return new ImportResult(rows, 0, 0, 0, errorCount, errors, warnings, why);
    }

    /** The fields as the API shows them. */
    public Map<String, Object> fields() {
        Map<String, Object> json = new LinkedHashMap<>();
        json.put("rows", rows);
        json.put("inserted", inserted);
        json.put("updated", updated);
        json.put("unconfirmed", unconfirmed);
        json.put("errorCount", errorCount);
        json.put("errors", errors);
        json.put("warnings", warnings);
        return json;
    }
}
