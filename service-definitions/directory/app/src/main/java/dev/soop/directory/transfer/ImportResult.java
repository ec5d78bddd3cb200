package dev.soop.directory.transfer;

import dev.soop.directory.entry.RequestError;
import dev.soop.directory.entry.Startup;
import dev.soop.directory.entry.UserText;
import dev.soop.directory.files.ListFile;
import dev.soop.directory.store.BulkInsert;
import java.util.List;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * What an import wrote, whether or not it reached the end of its file.
 *
 * @param rows how many rows were dealt with; any after them were not tried
 * @param unconfirmed how many rows were sent to the database with no word on whether they last
 * @param errors the first {@link #MAX_ERRORS} of {@code errorCount}, in the file's order
 *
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
        @Nullable RequestError failure) {
    static final int MAX_ERRORS = 1000;
    static final ImportResult NOTHING = new ImportResult(0, 0, 0, 0, 0, List.of(), null);

    /** The entry that a duplicate met. */
    public record Existing(String id, String name, String website) {}

    /** The API writes this as JSON. It starts with the row's position, and ends with what the row is about. */
    public record RowError(
            long index,
            long row,
            long line,
            int code,
            @Nullable String field,
            String message,
            @Nullable String name,
            @Nullable String website,
            @Nullable Existing existing) {
        private static final int MAX_LENGTH = 500;

        static RowError refused(
                ListFile.RowPosition place,
                Startup row,
                int code,
                @Nullable String field,
                String message,
                @Nullable Existing met) {
            return new RowError(
                    place.index(),
                    place.row(),
                    place.line(),
                    code,
                    field,
                    message,
                    row.name().text(),
                    row.website().text(),
                    met);
        }

        /** Shortened, since both texts can quote a field name as long as the row. */
        static RowError invalid(ListFile.ListRow row, RequestError why) {
            ListFile.RowPosition place = row.place();
            return new RowError(
                    place.index(),
                    place.row(),
                    place.line(),
                    BulkInsert.INVALID_CODE,
                    UserText.shortened(why.firstField(), MAX_LENGTH),
                    UserText.shortened(why.summary(), MAX_LENGTH),
                    row.name(),
                    row.website(),
                    null);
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
                next.failure);
    }

    ImportResult ended(@Nullable RequestError why) {
        return new ImportResult(rows, inserted, updated, unconfirmed, errorCount, errors, why);
    }

    /** The same findings, with nothing written. */
    ImportResult cancelled(RequestError why) {
        return new ImportResult(rows, 0, 0, 0, errorCount, errors, why);
    }
}
