package dev.soop.base;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import org.apiguardian.api.API;

/** Work with files or streams whose one answer to trouble is a {@link Failure} that says what was being done. */
@API(status = API.Status.INTERNAL)
public final class Io {
    public interface Query<T> {
        T run() throws IOException;
    }

    public interface Action {
        void run() throws IOException;
    }

    private Io() {}

    public static <T> T get(String failure, Query<T> query) {
        try {
            return query.run();
        } catch (IOException error) {
            throw Failure.failed(failure, error);
        }
    }

    public static void run(String failure, Action action) {
        get(failure, () -> {
            action.run();
            return true;
        });
    }

    /** A text file in the jar, by its path from a class. */
    public static String resource(Class<?> beside, String path) {
        return get("cannot read " + path + " from soop's jar", () -> {
            try (InputStream in = requireNonNull(beside.getResourceAsStream(path), path)) {
                return new String(in.readAllBytes(), UTF_8);
            }
        });
    }
}
