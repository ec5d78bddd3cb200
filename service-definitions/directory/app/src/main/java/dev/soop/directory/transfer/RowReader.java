package dev.soop.directory.transfer;

import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The entries of a file, one at a time and unchecked. */
interface RowReader {
    /** @param fields gives them as {@code StartupInput} takes them, or throws this row's {@code RequestError} */
    record ImportRow(ImportResult.RowPosition place, Supplier<@Nullable Object> fields) {}

    /**
     * Null after the last.
     *
     * @throws RequestError if the file cannot be read any further
     */
    @Nullable
    ImportRow next();

    /** Tells the format by how the text starts. */
    static RowReader of(ImportText text) {
        String head = text.head().stripLeading();
        List<String> start = head.lines().limit(2).toList();
        // An entry that spans lines breaks its first after a bracket or a comma. A long line outlasts the head.
        if (head.startsWith("{") && (start.size() == 1 || !start.get(0).strip().matches("(?s).*[{\\[,]"))) {
            return new JsonLinesReader(text);
        }
        // "[Draft] Startups" is the title of a sheet.
        if (Pattern.compile("\\{|\\[(?!(?!null|true|false)\\p{L})")
                .matcher(head)
                .lookingAt()) {
            return new JsonArrayReader(text);
        }
        return CsvReader.open(text);
    }
}
