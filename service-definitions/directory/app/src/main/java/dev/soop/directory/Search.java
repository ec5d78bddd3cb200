package dev.soop.directory;

import com.mongodb.client.model.Filters;
import java.util.ArrayList;
import java.util.List;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/**
 * Which startups to list or count.
 *
 * @param text a part of the name or the website; empty for any
 */
record Search(String text, @Nullable Website website) {
    static final int MAX_LENGTH = 200;

    Search {
        if (Text.length(text) > MAX_LENGTH) {
            throw Refusal.invalid("q", "is longer than " + MAX_LENGTH + " characters");
        }
    }

    Bson filter() {
        List<Bson> all = new ArrayList<>();
        if (website != null) {
            all.add(Filters.eq(Stored.WEBSITE_KEY, website.key()));
        }
        if (hasText()) {
            all.add(Filters.or(
                    Filters.regex(Stored.NAME_KEY, literal(soughtIn(Parts.NAME))),
                    Filters.regex(Stored.WEBSITE_KEY, literal(soughtIn(Parts.WEBSITE)), "i")));
        }
        return all.isEmpty() ? Filters.empty() : Filters.and(all);
    }

    boolean hasText() {
        return !Text.fold(text).isEmpty();
    }

    /** The text as that key would spell it. */
    String soughtIn(Parts parts) {
        try {
            // So that a pasted URL finds its entry, in whatever spelling.
            return parts == Parts.WEBSITE ? Website.parse(text).key() : Text.fold(text);
        } catch (Refusal notAWebsite) {
            return Text.fold(text);
        }
    }

    /** Hex escapes, because \Q…\E has an end that the text could hold, and a BSON pattern cannot hold a NUL. */
    private static String literal(String text) {
        StringBuilder pattern = new StringBuilder();
        text.codePoints().forEach(c -> {
            if (Character.isLetterOrDigit(c)) {
                pattern.appendCodePoint(c);
            } else {
                pattern.append("\\x{").append(Integer.toHexString(c)).append('}');
            }
        });
        return pattern.toString();
    }
}
