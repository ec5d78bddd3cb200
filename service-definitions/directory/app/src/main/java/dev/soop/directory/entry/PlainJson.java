package dev.soop.directory.entry;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.jr.ob.JSON;
import java.io.IOException;
import org.apache.commons.io.function.Uncheck;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** JSON as maps, lists and scalars. It is plain JSON: unlike in MongoDB's dialect, no key has a meaning. */
@API(status = API.Status.INTERNAL)
public final class PlainJson {
    public static final JSON CODEC = JSON.builder()
            .enable(JSON.Feature.WRITE_NULL_PROPERTIES, JSON.Feature.FAIL_ON_DUPLICATE_MAP_KEYS)
            .enable(JSON.Feature.WRITE_RECORD_FIELDS_IN_DECLARATION_ORDER)
            .disable(JSON.Feature.USE_DEFERRED_MAPS)
            .build();

    private PlainJson() {}

    public static @Nullable Object parse(byte[] bytes) {
        try (JsonParser parser = CODEC.getStreamingFactory().createParser(bytes)) {
            if (parser.nextToken() == null) {
                throw malformed("it is empty");
            }
            Object value = CODEC.anyFrom(parser);
            if (parser.nextToken() != null) {
                throw malformed("more follows the first value" + at(parser.currentTokenLocation()));
            }
            return value;
        } catch (StreamConstraintsException e) {
            throw RequestError.invalid("body", "is nested too deeply, or has a number or a key that is too long");
        } catch (JsonProcessingException e) {
            throw malformed(parseError(e) + at(e.getLocation()));
        } catch (IOException e) {
            throw malformed("it is not UTF-8");
        }
    }

    /** A record is written as an object of its components. */
    public static String write(@Nullable Object value) {
        return Uncheck.get(() -> CODEC.asString(value));
    }

    /** The parser's message, without its advice on its own settings. */
    public static String parseError(JsonProcessingException e) {
        return e.getOriginalMessage().split(" \\(|: enable |: was expecting")[0];
    }

    private static String at(@Nullable JsonLocation location) {
        return location == null ? "" : " at line " + location.getLineNr() + ", column " + location.getColumnNr();
    }

    private static RequestError malformed(String cause) {
        return new RequestError(400, "body", "is not valid JSON: " + cause);
    }
}
