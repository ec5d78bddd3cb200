package dev.soop.directory.store;

import static java.util.concurrent.TimeUnit.SECONDS;

import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoCursor;
import com.mongodb.client.model.CountOptions;
import com.mongodb.client.model.Filters;
import com.mongodb.client.model.Projections;
import com.mongodb.client.model.Sorts;
import dev.soop.directory.entry.Startup;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.bson.Document;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/** Pages and counts of a collection. A page starts from a key in an index, so the last costs what the first does. */
record ListQuery(MongoCollection<Document> collection) {
    static final int QUERY_SECONDS = 10;

    /** A page ends early past this size, so that a reader cannot fill the heap by asking for many large entries. */
    private static final int PAGE_CHARACTERS = 2_000_000;

    private static final Bson BY_NAME = Sorts.ascending(StartupBson.NAME_KEY);
    private static final Bson BY_DATE = Sorts.ascending(StartupBson.CONFIRMED, StartupBson.NAME_KEY);

    long count(SearchFilter search) {
        if (search.hasText() && search.website() == null) {
            return new TextSearch(collection, search).count();
        }
        CountOptions options = new CountOptions().maxTime(QUERY_SECONDS, SECONDS);
        // Left to itself, the server counts everything by reading every document.
        return collection.countDocuments(
                search.filter(), search.website() == null ? options.hintString("_id_") : options);
    }

    ResultPage page(SearchFilter search, ResultPage.@Nullable Cursor after, int limit) {
        Bson rest = after == null
                ? Filters.gte(StartupBson.NAME_KEY, "")
                : Filters.gt(StartupBson.NAME_KEY, after.nameKey());

        if (!search.hasText() || search.website() != null) {
            return read(Filters.and(search.filter(), rest), false, limit);
        }
        List<String> names = new TextSearch(collection, search).names(rest, limit + 1);
        List<String> shown = names.subList(0, Math.min(limit, names.size()));
        ResultPage page = read(Filters.in(StartupBson.NAME_KEY, shown), false, limit);
        // From the names, not the entries: one that was deleted meanwhile must not end the list.
        return page.next() == null && names.size() > limit
                ? new ResultPage(page.items(), new ResultPage.Cursor(shown.get(limit - 1)))
                : page;
    }

    /** The oldest first, and by name within one date. */
    ResultPage stale(Instant until, ResultPage.@Nullable Cursor after, int limit) {
        Bson filter = Filters.lte(StartupBson.CONFIRMED, until);
        if (after != null) {
            // Each branch is one range of the index, however many entries share the date.
            filter = Filters.or(
                    Filters.and(
                            filter,
                            Filters.eq(StartupBson.CONFIRMED, after.confirmed()),
                            Filters.gt(StartupBson.NAME_KEY, after.nameKey())),
                    Filters.and(filter, Filters.gt(StartupBson.CONFIRMED, after.confirmed())));
        }
        return read(filter, true, limit);
    }

    private ResultPage read(Bson filter, boolean byDate, int limit) {
        List<Startup> items = new ArrayList<>();
        try (MongoCursor<Document> found = collection
                .find(filter)
                .projection(Projections.exclude(SearchSuffixes.NAME.field, SearchSuffixes.WEBSITE.field))
                .sort(byDate ? BY_DATE : BY_NAME)
                .limit(limit + 1)
                .maxTime(QUERY_SECONDS, SECONDS)
                .cursor()) {
            long characters = 0;
            while (items.size() < limit && characters < PAGE_CHARACTERS && found.hasNext()) {
                Startup startup = StartupBson.startup(found.next());
                characters += startup.details().toString().length();
                items.add(startup);
            }
            if (!found.hasNext()) {
                return new ResultPage(items, null);
            }
            Startup last = items.get(items.size() - 1);
            return new ResultPage(items, new ResultPage.Cursor(last.name().key(), byDate ? last.confirmed() : null));
        }
    }
}
