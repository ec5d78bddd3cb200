package dev.soop.directory.store;

import com.mongodb.client.model.Filters;
import dev.soop.directory.entry.Place;
import dev.soop.directory.entry.RequestError;
import dev.soop.directory.entry.UserText;
import dev.soop.directory.entry.Website;
import java.util.ArrayList;
import java.util.List;
import org.apiguardian.api.API;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/**
 * Which startups to list or count.
 *
 * @param text a part of the name or the website; empty for any
 */
@API(status = API.Status.INTERNAL)
public record SearchFilter(String text, @Nullable Website website, Place place) {
    static final int MAX_LENGTH = 200;

    public SearchFilter {
        if (UserText.length(text) > MAX_LENGTH) {
            throw RequestError.invalid("q", "is longer than " + MAX_LENGTH + " characters");
        }
    }

    public SearchFilter(String text) {
        this(text, null, Place.ANYWHERE);
    }

    Bson filter() {
        List<Bson> all = new ArrayList<>(inPlace());
        if (website != null) {
            all.add(Filters.eq(StartupBson.WEBSITE_KEY, website.key()));
        }
        if (hasText()) {
            all.add(Filters.or(Filters.regex(SearchParts.TEXT, literal(sought())), inOlderFormat()));
        }
        return all.isEmpty() ? Filters.empty() : Filters.and(all);
    }

    /** The matches among what an older release wrote, until it is upgraded. */
    private Bson inOlderFormat() {
        return Filters.and(
                Filters.exists(SearchParts.TEXT, false),
                Filters.or(
                        Filters.regex(StartupBson.NAME_KEY, literal(UserText.fold(text))),
                        Filters.regex(StartupBson.WEBSITE_KEY, literal(sought()), "i")));
    }

    private List<Bson> inPlace() {
        List<Bson> all = new ArrayList<>();
        if (!place.cityKey().isEmpty()) {
            all.add(Filters.eq(StartupBson.CITY_KEY, place.cityKey()));
        }
        if (!place.countryKey().isEmpty()) {
            all.add(Filters.eq(StartupBson.COUNTRY_KEY, place.countryKey()));
        }
        return all;
    }

    boolean hasText() {
        return !sought().isEmpty();
    }

    /** The text as {@link SearchParts} would spell it. */
    String sought() {
        // So that a pasted URL finds its entry, in whatever spelling.
        Website pasted = Website.orNull(text);
        return UserText.unaccented(pasted == null ? text : pasted.readableKey());
    }

    /** A pattern in the one form that the server reads as a range of an index. It cannot hold a NUL, nor can a name. */
    static String literal(String text) {
        return text.replaceAll("[\\p{Punct} ]", "\\\\$0").replace('\0', '\uFFFF');
    }
}
