package dev.soop.directory.files;

import dev.soop.directory.entry.RequestError;
import dev.soop.directory.entry.UserText;
import org.jspecify.annotations.Nullable;

/** One entry to a line. A broken line is one bad row, since the next line starts afresh. */
final class JsonLinesReader implements RowReader {
    private final ImportText text;
    private long index;

    JsonLinesReader(ImportText text) {
        this.text = text;
    }

    @Override
    public @Nullable FileRow next() {
        while (true) {
            long line = text.line();
            String written = text.readLine();
            if (written == null) {
                return null;
            }
            // Files that were joined bring their byte-order marks along.
            String json = UserText.trim(written);
            if (!json.isEmpty()) {
                index++;
                FileRow row = JsonRow.read(new ListFile.RowPosition(index - 1, index, line), json, null);
                RequestError fault = row.fault();
                if (fault != null
                        && !ImportText.isWhole(written)
                        && (!json.endsWith("}") || fault.summary().endsWith(JsonRow.CUT_OFF))) {
                    throw new RequestError(
                            400, "body", "is cut off or broken in its last line, " + line + ": the " + fault.summary());
                }
                return row;
            }
        }
    }
}
