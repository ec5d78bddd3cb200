package dev.soop.directory;

import static java.util.concurrent.TimeUnit.SECONDS;

import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoCursor;
import com.mongodb.client.model.CountOptions;
import com.mongodb.client.model.Filters;
import com.mongodb.client.model.Projections;
import com.mongodb.client.model.Sorts;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.bson.Document;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/** Pages and counts of a collection. A page starts from a key in an index, so the last costs what the first does. */
record Listing(MongoCollection<Document> collection) {
    static final int QUERY_SECONDS = 10;

    /** A page ends early past this size, so that a reader cannot fill the heap by asking for many large entries. */
    private static final int PAGE_CHARACTERS = 2_000_000;

    long count(Search search) {
        if (search.hasText() && search.website() == null) {
            return new TextSearch(collection, search).count();
        }
        CountOptions options = new CountOptions().maxTime(QUERY_SECONDS, SECONDS);
        // Left to itself, the server counts everything by reading every document.
        return collection.countDocuments(
                search.filter(), search.website() == null ? options.hintString("_id_") : options);
    }

    Page page(Search search, Page.@Nullable Cursor after, int limit) {
        Bson rest = after == null ? Filters.gte(Stored.NAME_KEY, "") : Filters.gt(Stored.NAME_KEY, after.nameKey());

        if (!search.hasText() || search.website() != null) {
            return read(Filters.and(search.filter(), rest), false, limit);
        }
        List<String> names = new TextSearch(collection, search).names(rest, limit + 1);
        List<String> shown = names.subList(0, Math.min(limit, names.size()));
        Page page = read(Filters.in(Stored.NAME_KEY, shown), false, limit);
        // From the names, not the entries: one that was deleted meanwhile must not end the list.
        return page.next() == null && names.size() > limit
                ? new Page(page.items(), new Page.Cursor(shown.get(limit - 1)))
                : page;
    }

    /** The oldest first, and by name within one date. */
    Page stale(Instant until, Page.@Nullable Cursor after, int limit) {
        Bson filter = Filters.lte(Stored.CONFIRMED, until);
        if (after != null) {
            // Each branch is one range of the index, however many entries share the date.
            filter = Filters.or(
                    Filters.and(
                            filter,
                            Filters.eq(Stored.CONFIRMED, after.confirmed()),
                            Filters.gt(Stored.NAME_KEY, after.nameKey())),
                    Filters.and(filter, Filters.gt(Stored.CONFIRMED, after.confirmed())));
        }
        return read(filter, true, limit);
    }

    private Page read(Bson filter, boolean byDate, int limit) {
        List<Startup> items = new ArrayList<>();
        try (MongoCursor<Document> found = collection
                .find(filter)
                .projection(Projections.exclude(Parts.NAME.field, Parts.WEBSITE.field))
                .sort(byDate ? Sorts.ascending(Stored.CONFIRMED, Stored.NAME_KEY) : Sorts.ascending(Stored.NAME_KEY))
                .limit(limit + 1)
                .maxTime(QUERY_SECONDS, SECONDS)
                .cursor()) {
            long characters = 0;
            while (items.size() < limit && characters < PAGE_CHARACTERS && found.hasNext()) {
                Startup startup = Stored.startup(found.next());
                characters += startup.details().toString().length();
                items.add(startup);
            }
            if (!found.hasNext()) {
                return new Page(items, null);
            }
            Startup last = items.get(items.size() - 1);
            return new Page(items, new Page.Cursor(last.name().key(), byDate ? last.confirmed() : null));
        }
    }
}
