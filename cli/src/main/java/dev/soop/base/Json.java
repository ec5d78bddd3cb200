package dev.soop.base;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.jr.ob.JSON;
import java.io.FilterWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.util.Map;
import org.apiguardian.api.API;

/** Records as JSON. Null fields are left out, and unknown ones are ignored so that a format can gain fields. */
public final class Json {
    private static final JSON COMPACT = JSON.builder()
            .enable(JSON.Feature.WRITE_RECORD_FIELDS_IN_DECLARATION_ORDER)
            .build();

    private Json() {}

    public static String line(Object value) {
        return write(COMPACT, value);
    }

    public static String pretty(Object value) {
        return write(COMPACT.with(JSON.Feature.PRETTY_PRINT_OUTPUT), value);
    }

    /** Without the whole text in memory. */
    @API(status = API.Status.INTERNAL)
    public static void print(Object value, PrintStream out) {
        try {
            COMPACT.with(JSON.Feature.PRETTY_PRINT_OUTPUT)
                    .write(value, new FilterWriter(new OutputStreamWriter(out, UTF_8)) {
                        @Override
                        public void close() throws IOException {
                            flush();
                        }
                    });
            out.println();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static <T> T read(Class<T> type, String text) throws IOException {
        return COMPACT.beanFrom(type, text);
    }

    public static Map<String, Object> readObject(String text) throws IOException {
        return COMPACT.mapFrom(text);
    }

    private static String write(JSON json, Object value) {
        try {
            return json.asString(value);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
