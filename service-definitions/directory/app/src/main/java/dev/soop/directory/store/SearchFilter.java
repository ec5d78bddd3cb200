package dev.soop.directory.store;

import com.mongodb.client.model.Filters;
import dev.soop.directory.entry.RequestError;
import dev.soop.directory.entry.UserText;
import dev.soop.directory.entry.Website;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.apiguardian.api.API;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/**
 * Which startups to list or count.
 *
 * @param text a part of the name or the website; empty for any
 */
@API(status = API.Status.INTERNAL)
public record SearchFilter(String text, @Nullable Website website) {
    static final int MAX_LENGTH = 200;

    public SearchFilter {
        if (UserText.length(text) > MAX_LENGTH) {
            throw RequestError.invalid("q", "is longer than " + MAX_LENGTH + " characters");
        }
    }

    Bson filter() {
        List<Bson> all = new ArrayList<>();
        if (website != null) {
            all.add(Filters.eq(StartupBson.WEBSITE_KEY, website.key()));
        }
        if (hasText()) {
            all.add(Filters.or(
                    Filters.regex(StartupBson.NAME_KEY, literal(soughtIn(SearchSuffixes.NAME))),
                    Filters.regex(StartupBson.WEBSITE_KEY, literal(soughtIn(SearchSuffixes.WEBSITE)), "i")));
        }
        return all.isEmpty() ? Filters.empty() : Filters.and(all);
    }

    boolean hasText() {
        return !UserText.fold(text).isEmpty();
    }

    /** The text as that key would spell it. */
    String soughtIn(SearchSuffixes suffixes) {
        try {
            // So that a pasted URL finds its entry, in whatever spelling.
            return suffixes == SearchSuffixes.WEBSITE ? Website.parse(text).key() : UserText.fold(text);
        } catch (RequestError notAWebsite) {
            return UserText.fold(text);
        }
    }

    /** Hex escapes, because \Q…\E has an end that the text could hold, and a BSON pattern cannot hold a NUL. */
    private static String literal(String text) {
        return text.codePoints()
                .mapToObj(c ->
                        Character.isLetterOrDigit(c) ? Character.toString(c) : "\\x{" + Integer.toHexString(c) + "}")
                .collect(Collectors.joining());
    }
}
