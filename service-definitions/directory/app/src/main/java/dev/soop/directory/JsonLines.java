package dev.soop.directory;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;

/** One entry to a line. A broken line is one bad row, since the next line starts afresh. */
final class JsonLines implements Rows {
    private final FileText text;
    private long index;

    JsonLines(FileText text) {
        this.text = text;
    }

    @Override
    public @Nullable Row next() {
        while (true) {
            long line = text.line();
            String json = text.readLine();
            if (json == null) {
                return null;
            }
            // Files that were joined bring their byte-order marks along.
            json = Text.trim(json);
            if (!json.isEmpty()) {
                index++;
                return row(new ImportResult.Place(index - 1, index, line), json);
            }
        }
    }

    private Row row(ImportResult.Place place, String json) {
        String fault;
        try (JsonParser parser = Json.CODEC.getStreamingFactory().createParser(json)) {
            parser.nextToken();
            Object value = Json.CODEC.anyFrom(parser);
            if (parser.nextToken() == null) {
                return new Row(place, () -> MongoExport.entry(value));
            }
            fault = "more follows the first value";
        } catch (JsonProcessingException e) {
            fault = JsonValues.cause(e);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        if (text.endedMidLine()) {
            throw new Refusal(400, "body", "is cut off or broken in its last line, " + place.line() + ": " + fault);
        }
        Refusal broken = Refusal.invalid("row", "is not valid JSON: " + fault);
        return new Row(place, () -> {
            throw broken;
        });
    }
}
