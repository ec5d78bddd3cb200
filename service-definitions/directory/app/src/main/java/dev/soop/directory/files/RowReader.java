package dev.soop.directory.files;

import dev.soop.directory.entry.RequestError;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The rows of a file, one at a time, by the file's own names for its columns. */
interface RowReader extends AutoCloseable {
    /**
     * @param cells without the empty ones; of a broken row, those that could be made out
     * @param fault why the row cannot be read
     */
    record FileRow(
            ListFile.RowPosition place,
            Map<String, Object> cells,
            @Nullable RequestError fault) {}

    /**
     * Null after the last.
     *
     * @throws RequestError if the file cannot be read any further
     */
    @Nullable
    FileRow next();

    /** Empty for JSON, where each row names its own columns. */
    default List<String> header() {
        return List.of();
    }

    /** What a cell means; null for nothing. */
    default @Nullable Object value(Object cell, boolean onlyText) {
        return cell;
    }

    /** The sheet or list that is read, and then those beside it. Empty for a file that is one list. */
    default List<String> sheets() {
        return List.of();
    }

    @Override
    default void close() {}
}
