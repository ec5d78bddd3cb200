package dev.soop.directory.store;

import com.mongodb.client.model.Filters;
import dev.soop.directory.entry.UserText;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.bson.Document;
import org.bson.conversions.Bson;

/**
 * What lets an index find any part of a key: a sample of the key's suffixes, one from every third character, each cut
 * to twelve. Wherever a text occurs in the key, a sampled suffix starts at its first, second or third character, so
 * three ranges of the index hold every match. That takes a third of the index keys that trigrams would, and a longer
 * text narrows the ranges further.
 *
 * <p>The numbers are part of the stored format.
 */
enum SearchSuffixes {
    NAME(StartupBson.NAME_KEY, "nameParts"),
    WEBSITE(StartupBson.WEBSITE_KEY, "websiteParts");

    private static final int STEP = 3;
    private static final int SHORTEST = 3;
    private static final int LONGEST = 12;

    /** A longer key gets the one part {@link #UNSAMPLED}, which every search looks at. */
    private static final int LONGEST_KEY = 300;

    private static final String UNSAMPLED = "";
    private static final String LAST_CHARACTER = Character.toString(Character.MAX_CODE_POINT);

    final String key;
    final String field;

    /** Holds the key that was sampled. It differs once a release that knows no parts has changed the key. */
    final String source;

    SearchSuffixes(String key, String field) {
        this.key = key;
        this.field = field;
        this.source = field + "Of";
    }

    /** Sets the parts of this key among the fields of a document. */
    void put(Document fields, String keyText) {
        fields.append(field, sample(keyText)).append(source, keyText);
    }

    List<String> sample(String keyText) {
        int[] text = characters(keyText);
        if (text.length > LONGEST_KEY) {
            return List.of(UNSAMPLED);
        }
        Set<String> parts = new LinkedHashSet<>();
        for (int at = 0; at + SHORTEST <= text.length; at += STEP) {
            parts.add(part(text, at));
        }
        return List.copyOf(parts);
    }

    /**
     * Filters that each let every entry with this text through, and some others: one from the text's start and, for a
     * long text, one from its end and one from its middle. None if the text is too short.
     */
    List<Bson> candidates(String sought) {
        int[] text = characters(sought);
        if (text.length < SHORTEST + STEP - 1) {
            return List.of();
        }
        int last = Math.max(0, text.length - LONGEST);
        return new LinkedHashSet<>(List.of(0, last, last / 2))
                .stream().map(from -> ranges(text, from)).toList();
    }

    private Bson ranges(int[] text, int from) {
        List<Bson> any = new ArrayList<>();
        for (int at = from; at < from + STEP; at++) {
            String first = part(text, at);
            String last = first + LAST_CHARACTER.repeat(LONGEST - UserText.length(first));
            any.add(Filters.elemMatch(field, new Document("$gte", first).append("$lte", last)));
        }
        any.add(Filters.eq(field, UNSAMPLED));
        // Entries of format 1, which have no parts.
        any.add(Filters.eq(field, null));
        return Filters.or(any);
    }

    /** A name's key is folded already; a website's keeps the case of its path. */
    private int[] characters(String text) {
        return (this == WEBSITE ? text.toLowerCase(Locale.ROOT) : text)
                .codePoints()
                .toArray();
    }

    private static String part(int[] text, int at) {
        return new String(text, at, Math.min(LONGEST, text.length - at));
    }
}
