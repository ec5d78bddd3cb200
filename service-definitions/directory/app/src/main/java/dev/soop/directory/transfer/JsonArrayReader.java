package dev.soop.directory.transfer;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import dev.soop.directory.entry.PlainJson;
import dev.soop.directory.entry.RequestError;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.apache.commons.io.function.Uncheck;
import org.jspecify.annotations.Nullable;

/** A JSON array of entries, or entries one after another that span lines, as from {@code mongoexport --pretty}. */
final class JsonArrayReader implements RowReader {
    private final ImportText text;
    private final JsonParser parser;
    private long index;

    JsonArrayReader(ImportText text) {
        this.text = text;
        this.parser = Uncheck.get(() -> PlainJson.CODEC.getStreamingFactory().createParser(text));
    }

    @Override
    public @Nullable ImportRow next() {
        try {
            JsonToken token = parser.nextToken();
            while (token == JsonToken.END_ARRAY
                    || (token == JsonToken.START_ARRAY
                            && parser.getParsingContext().getNestingDepth() == 1)) {
                token = parser.nextToken();
            }
            if (token == null) {
                return null;
            }
            long line = parser.currentTokenLocation().getLineNr();
            text.startRow(line);
            Object value = PlainJson.CODEC.anyFrom(parser);
            index++;
            return new ImportRow(new ImportResult.RowPosition(index - 1, index, line), () -> ExtendedJson.entry(value));
        } catch (JsonProcessingException e) {
            String place = "line " + parser.currentLocation().getLineNr() + ", column "
                    + parser.currentLocation().getColumnNr();
            throw new RequestError(400, "body", "is not valid JSON at " + place + ": " + cause(e));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static String cause(JsonProcessingException e) {
        if (e instanceof StreamConstraintsException) {
            return "it is nested too deeply, or has a number or a key that is too long";
        }
        String cause = PlainJson.parseError(e);
        return cause.contains("end-of-input") ? "it ends too soon" : cause;
    }
}
