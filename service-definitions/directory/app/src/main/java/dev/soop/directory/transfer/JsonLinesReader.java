package dev.soop.directory.transfer;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import dev.soop.directory.entry.PlainJson;
import dev.soop.directory.entry.RequestError;
import dev.soop.directory.entry.UserText;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;

/** One entry to a line. A broken line is one bad row, since the next line starts afresh. */
final class JsonLinesReader implements RowReader {
    private final ImportText text;
    private long index;

    JsonLinesReader(ImportText text) {
        this.text = text;
    }

    @Override
    public @Nullable ImportRow next() {
        while (true) {
            long line = text.line();
            String json = text.readLine();
            if (json == null) {
                return null;
            }
            // Files that were joined bring their byte-order marks along.
            json = UserText.trim(json);
            if (!json.isEmpty()) {
                index++;
                return row(new ImportResult.RowPosition(index - 1, index, line), json);
            }
        }
    }

    private ImportRow row(ImportResult.RowPosition place, String json) {
        String fault;
        try (JsonParser parser = PlainJson.CODEC.getStreamingFactory().createParser(json)) {
            parser.nextToken();
            Object value = PlainJson.CODEC.anyFrom(parser);
            if (parser.nextToken() == null) {
                return new ImportRow(place, () -> ExtendedJson.entry(value));
            }
            fault = "more follows the first value";
        } catch (JsonProcessingException e) {
            fault = JsonArrayReader.cause(e);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        if (text.endedMidLine()) {
            throw new RequestError(
                    400, "body", "is cut off or broken in its last line, " + place.line() + ": " + fault);
        }
        RequestError broken = RequestError.invalid("row", "is not valid JSON: " + fault);
        return new ImportRow(place, () -> {
            throw broken;
        });
    }
}
