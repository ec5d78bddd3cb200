package dev.soop.directory.entry;

import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * @param text as it was given, trimmed
 * @param key what the unique index compares
 */
@API(status = API.Status.INTERNAL)
public record StartupName(String text, String key) {
    static final int MAX_LENGTH = 200;

    static StartupName parse(@Nullable Object value) {
        String text = UserText.line("name", value, MAX_LENGTH);
        String key = UserText.fold(text);
        if (key.isEmpty()) {
            throw RequestError.invalid("name", "is required");
        }
        return new StartupName(text, key);
    }
}
