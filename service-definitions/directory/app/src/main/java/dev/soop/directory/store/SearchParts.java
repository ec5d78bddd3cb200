package dev.soop.directory.store;

import dev.soop.directory.entry.StartupName;
import dev.soop.directory.entry.UserText;
import dev.soop.directory.entry.Website;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * What lets an index find any part of a name or website: the four characters that start at each of its positions.
 * Wherever a longer text occurs, so does each of its parts, and a shorter one is the start of some part.
 *
 * <p>This is part of the stored format.
 */
final class SearchParts {
    static final String TEXT = "searchText";
    static final String FIELD = "searchParts";
    static final int LENGTH = 4;

    private SearchParts() {}

    /** The name and the website, a line each. */
    static String text(StartupName name, Website website) {
        String readable = website.readableKey();
        String text = UserText.unaccented(name.key()) + "\n" + UserText.unaccented(readable);
        return readable.equals(website.key())
                ? text
                : text + "\n" + website.key().toLowerCase(Locale.ROOT);
    }

    static List<String> of(String text) {
        Set<String> parts = new LinkedHashSet<>(64);
        for (String line : text.split("\n")) {
            for (int start = 0; start < line.length(); start += Character.charCount(line.codePointAt(start))) {
                int end = start;
                for (int taken = 0; taken < LENGTH && end < line.length(); taken++) {
                    end += Character.charCount(line.codePointAt(end));
                }
                parts.add(line.substring(start, end));
            }
        }
        return new ArrayList<>(parts);
    }
}
