package dev.soop.directory.store;

import static java.util.concurrent.TimeUnit.SECONDS;

import com.mongodb.MongoException;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.Filters;
import dev.soop.directory.entry.Place;
import dev.soop.directory.entry.UserText;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.bson.Document;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/**
 * Finds a text, a place or both. Every match is in each of several {@link IndexRange}s: those of the text's
 * {@link SearchParts}, and that of the place. The search goes through the names in stretches, and in each reads only the
 * entries of the range that is sparsest there. So neither a rare text nor a common one that starts late costs much.
 *
 * @param stretch how many entries to read at first
 */
record IndexedSearch(MongoCollection<Document> collection, SearchFilter search, int stretch) {
    /** The names in schema.json. */
    static final Set<String> INDEXES = Set.of("unique_name", "search", "city", "country", "place");

    private static final int MAX_PARTS = 12;

    IndexedSearch(MongoCollection<Document> collection, SearchFilter search) {
        this(collection, search, 1000);
    }

    /** @param until null for the end of the range */
    record Stretch(IndexRange range, @Nullable String until) {}

    /** The first name keys of the matches, in order. */
    List<String> names(String after, int limit) {
        Bson filter = search.filter();
        List<String> found = new ArrayList<>();
        long deadline = System.nanoTime() + SECONDS.toNanos(ListQuery.QUERY_SECONDS);
        // One or two letters start thousands of parts, and are mostly so common that the next names have enough.
        List<IndexRange> ranges =
                search.hasText() && UserText.length(search.sought()) < 3 ? List.of(byPlace()) : ranges();
        String from = after;
        for (int count = stretch; from != null && found.size() < limit; count = Math.min(2 * count, 8 * stretch)) {
            if (System.nanoTime() > deadline) {
                throw new MongoException("A search took more than " + ListQuery.QUERY_SECONDS + " s");
            }
            Stretch next = sparsest(ranges, from, stretch);
            if (count > stretch && next.until() != null && next.range().inOrder()) {
                next = new Stretch(next.range(), next.range().reach(from, count));
            }
            found.addAll(next.range().matches(from, next.until(), filter, limit - found.size()));
            from = next.until();
            ranges = ranges();
        }
        found.addAll(withoutParts().matches(after, from, filter, limit));
        return found.stream()
                .distinct()
                .sorted(ListQuery.NAME_ORDER)
                .limit(limit)
                .toList();
    }

    /** The range that is likely the shortest. Null if entries of an older format could match outside it. */
    @Nullable
    Stretch narrowest() {
        return withoutParts().reach("", 1) == null ? sparsest(ranges(), "", 4 * stretch) : null;
    }

    private static Stretch sparsest(List<IndexRange> ranges, String after, int count) {
        IndexRange best = ranges.get(0);
        String furthest = after;
        for (IndexRange range : ranges) {
            String reach = range.reach(after, count);
            if (reach == null) {
                return new Stretch(range, null);
            }
            if (ListQuery.NAME_ORDER.compare(reach, furthest) > 0) {
                best = range;
                furthest = reach;
            }
        }
        return new Stretch(best, furthest);
    }

    private List<IndexRange> ranges() {
        List<IndexRange> ranges = new ArrayList<>();
        if (search.place().isKnown() || !search.hasText()) {
            ranges.add(byPlace());
        }
        String sought = search.sought();
        List<String> parts = SearchParts.of(sought).stream()
                .filter(part -> UserText.length(part) == SearchParts.LENGTH)
                .toList();
        int taken = Math.min(parts.size(), MAX_PARTS);
        for (int n = 0; n < taken; n++) {
            String part = parts.get(n * parts.size() / taken);
            ranges.add(new IndexRange(collection, "search", Filters.eq(SearchParts.FIELD, part), true));
        }
        if (parts.isEmpty() && search.hasText()) {
            Bson starts = Filters.regex(SearchParts.FIELD, "^" + SearchFilter.literal(sought));
            ranges.add(new IndexRange(collection, "search", starts, false));
        }
        return ranges;
    }

    private IndexRange byPlace() {
        Place place = search.place();
        if (!place.isKnown()) {
            return new IndexRange(collection, "unique_name", Filters.empty(), true);
        }
        String index = place.countryKey().isEmpty() ? "city" : place.cityKey().isEmpty() ? "country" : "place";
        return new IndexRange(collection, index, Filters.and(search.inPlace()), true);
    }

    private IndexRange withoutParts() {
        return new IndexRange(collection, "search", Filters.eq(SearchParts.FIELD, null), true);
    }
}
