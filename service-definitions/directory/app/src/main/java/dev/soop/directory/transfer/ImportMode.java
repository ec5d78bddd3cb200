package dev.soop.directory.transfer;

import dev.soop.directory.entry.RequestError;
import java.util.Arrays;
import java.util.Locale;
import org.apiguardian.api.API;

/** What an import does about the entries that are there already. */
@API(status = API.Status.INTERNAL)
public enum ImportMode {
    INSERT,
    UPSERT,
    REPLACE_ALL;

    public final String label = name().toLowerCase(Locale.ROOT).replace('_', '-');

    public static ImportMode parse(String text) {
        return Arrays.stream(values())
                .filter(mode -> mode.label.equalsIgnoreCase(text.strip()))
                .findFirst()
                .orElseThrow(() -> RequestError.invalid("mode", "must be insert, upsert or replace-all"));
    }
}
