package dev.soop.directory;

import java.util.Arrays;
import java.util.Locale;

/** What an import does about the entries that are there already. */
enum ImportMode {
    INSERT,
    UPSERT,
    REPLACE_ALL;

    final String label = name().toLowerCase(Locale.ROOT).replace('_', '-');

    static ImportMode parse(String text) {
        return Arrays.stream(values())
                .filter(mode -> mode.label.equalsIgnoreCase(text.strip()))
                .findFirst()
                .orElseThrow(() -> Refusal.invalid("mode", "must be insert, upsert or replace-all"));
    }
}
