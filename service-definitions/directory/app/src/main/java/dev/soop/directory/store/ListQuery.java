package dev.soop.directory.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;

import com.mongodb.client.AggregateIterable;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoCursor;
import com.mongodb.client.MongoDatabase;
import com.mongodb.client.model.Aggregates;
import com.mongodb.client.model.CountOptions;
import com.mongodb.client.model.Filters;
import com.mongodb.client.model.Sorts;
import dev.soop.directory.entry.Startup;
import dev.soop.directory.entry.UserText;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import org.bson.Document;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/** Pages and counts of a collection. A page starts from a key in an index, so the last costs what the first does. */
record ListQuery(MongoDatabase database, MongoCollection<Document> collection) {
    static final int QUERY_SECONDS = 10;

    /** A page ends early past this size, so that a reader cannot fill the heap by asking for many large entries. */
    private static final int PAGE_CHARACTERS = 2_000_000;

    /** Past so many, reading entries by an index is slower than reading them all. */
    private static final int MANY = 200_000;

    /** As the server orders text. */
    static final Comparator<String> NAME_ORDER =
            (one, other) -> Arrays.compareUnsigned(one.getBytes(UTF_8), other.getBytes(UTF_8));

    static final Bson BY_NAME = Sorts.ascending(StartupBson.NAME_KEY);
    private static final Bson BY_DATE = Sorts.ascending(StartupBson.CONFIRMED, StartupBson.NAME_KEY);

    ListQuery(StartupCollection startups) {
        this(startups.database(), startups.collection());
    }

    long count(SearchFilter search) {
        if (!search.hasText() && !search.place().isKnown() && search.website() == null) {
            // Left to itself, the server counts everything by reading every document.
            return collection.countDocuments(Filters.empty(), bounded().hintString("_id_"));
        }
        Document result = matches(search, Aggregates.count()).first();
        return result == null ? 0 : result.get("count", Number.class).longValue();
    }

    /** Whether the search can have only a few thousand matches. */
    boolean isNarrow(SearchFilter search) {
        return !isIndexed(search) || new IndexedSearch(collection, search).isNarrow();
    }

    /** Passes all the matches through one more stage. */
    AggregateIterable<Document> matches(SearchFilter search, Bson stage) {
        IndexedSearch.Stretch narrowest =
                search.hasText() && isIndexed(search) ? new IndexedSearch(collection, search).narrowest() : null;
        Bson filter = search.filter();
        String hint = null;
        if (narrowest != null) {
            IndexRange range = narrowest.range();
            if (narrowest.until() == null
                    || collection.countDocuments(
                                    range.keys(),
                                    bounded().hintString(range.index()).limit(MANY))
                            < MANY) {
                // A text no longer than a part is found by the index alone.
                boolean exact = UserText.length(search.sought()) <= SearchParts.LENGTH
                        && search.place().cityKey().isEmpty();
                filter = exact ? range.keys() : Filters.and(range.keys(), filter);
                hint = range.index();
            }
        } else if (!search.place().isKnown() && !search.hasText() && isIndexed(search)) {
            hint = "place";
        }
        return collection
                .aggregate(List.of(Aggregates.match(filter), stage))
                .hintString(hint)
                .maxTime(QUERY_SECONDS, SECONDS);
    }

    private static CountOptions bounded() {
        return new CountOptions().maxTime(QUERY_SECONDS, SECONDS);
    }

    /**
     * A website has one entry at most. A scratch collection lacks the indexes. The stand-in, which has no commit to name,
     * lists them but scans for every query, so one plain query serves it best.
     */
    private boolean isIndexed(SearchFilter search) {
        return search.website() == null
                && database.runCommand(new Document("buildInfo", 1)).containsKey("gitVersion")
                && collection
                        .listIndexes()
                        .map(index -> index.getString("name"))
                        .into(new HashSet<>())
                        .containsAll(IndexedSearch.INDEXES);
    }

    ResultPage page(SearchFilter search, ResultPage.@Nullable Cursor after, int limit) {
        String from = after == null ? "" : after.nameKey();
        if (!(search.hasText() || search.place().isKnown()) || !isIndexed(search)) {
            return read(Filters.and(search.filter(), Filters.gt(StartupBson.NAME_KEY, from)), false, limit);
        }
        List<String> names = new IndexedSearch(collection, search).names(from, limit + 1);
        List<String> shown = names.subList(0, Math.min(limit, names.size()));
        ResultPage page = read(Filters.in(StartupBson.NAME_KEY, shown), false, limit);
        // From the names, not the entries: one that was deleted meanwhile must not end the list.
        return page.next() == null && names.size() > limit
                ? new ResultPage(page.items(), new ResultPage.Cursor(shown.get(limit - 1)))
                : page;
    }

    /** The oldest first, and by name within one date. */
    ResultPage oldestFirst(Bson which, ResultPage.@Nullable Cursor after, int limit) {
        Bson filter = which;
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
                .projection(StartupBson.SHOWN)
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
