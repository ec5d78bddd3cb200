package dev.soop.directory.store;

import static java.util.concurrent.TimeUnit.SECONDS;
import static java.util.stream.Collectors.toCollection;

import com.mongodb.MongoException;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.Filters;
import com.mongodb.client.model.Sorts;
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
 * entries of the range that is sparsest there. So neither a rare text nor a common one that starts late costs much. The
 * index of the parts is divided by country, since a text such as "GmbH" is common in one and absent from another.
 *
 * @param stretch how many entries to read at first
 * @param country the key of the one to look in, which is empty for the entries without a country; null for all
 */
record IndexedSearch(
        MongoCollection<Document> collection,
        SearchFilter search,
        int stretch,
        @Nullable String country) {
    /** The names in schema.json. */
    static final Set<String> INDEXES = Set.of("unique_name", "search", "city", "country", "place");

    private static final int MAX_PARTS = 12;
    private static final int MAX_COUNTRIES = 30;

    IndexedSearch(MongoCollection<Document> collection, SearchFilter search) {
        this(collection, search, 1000);
    }

    IndexedSearch(MongoCollection<Document> collection, SearchFilter search, int stretch) {
        this(
                collection,
                search,
                stretch,
                search.place().countryKey().isEmpty() ? null : search.place().countryKey());
    }

    /** @param until null for the end of the range */
    record Stretch(IndexRange range, @Nullable String until) {}

    /** The first name keys of the matches, in order. */
    List<String> names(String after, int limit) {
        List<String> found = indexed(after, limit, System.nanoTime() + SECONDS.toNanos(ListQuery.QUERY_SECONDS));
        String until = found.size() < limit ? null : found.get(limit - 1);
        found.addAll(withoutParts().matches(after, until, search.filter(), limit));
        return first(found, limit);
    }

    private List<String> indexed(String after, int limit, long deadline) {
        List<String> found = new ArrayList<>();
        // One or two letters start thousands of parts, and are mostly so common that the next names have enough.
        boolean common = UserText.length(search.sought()) < 3;
        String from = after;
        for (int round = 0; from != null && found.size() < limit; round++) {
            if (System.nanoTime() > deadline) {
                throw new MongoException("A search took more than " + ListQuery.QUERY_SECONDS + " s");
            }
            List<String> countries = round == 2 ? countriesOfCity() : List.of();
            if (!countries.isEmpty()) {
                for (String each : countries) {
                    found.addAll(new IndexedSearch(collection, search, stretch, each).indexed(from, limit, deadline));
                }
                break;
            }
            Stretch next = sparsest(common ? List.of(byPlace()) : ranges(), from, stretch);
            if (round > 0 && next.until() != null) {
                next = new Stretch(next.range(), next.range().reach(from, stretch << Math.min(round, 3)));
            }
            List<String> more = next.range().matches(from, next.until(), search.filter(), limit - found.size());
            found.addAll(more);
            common &= more.size() > stretch / 100;
            from = next.until();
            IndexRange range = next.range();
            // Where matches are scarce, to read all of a short range costs less than to divide it by name.
            if (from != null && found.isEmpty() && !range.inOrder() && !range.has(from, null, 16 * stretch)) {
                return range.matches(from, null, search.filter(), limit);
            }
        }
        return first(found, limit);
    }

    private static List<String> first(List<String> names, int limit) {
        return names.stream()
                .distinct()
                .sorted(ListQuery.NAME_ORDER)
                .limit(limit)
                .collect(toCollection(ArrayList::new));
    }

    /** Where a city is that was given alone. None if there are too many to search one by one. */
    private List<String> countriesOfCity() {
        String city = search.place().cityKey();
        List<String> all = new ArrayList<>();
        Bson rest = Filters.gte(StartupBson.COUNTRY_KEY, "");
        while (country == null && !city.isEmpty() && all.size() <= MAX_COUNTRIES) {
            Document next = collection
                    .find(Filters.and(rest, Filters.eq(StartupBson.CITY_KEY, city)))
                    .hintString("place")
                    .sort(Sorts.ascending(StartupBson.COUNTRY_KEY))
                    .first();
            if (next == null) {
                return all;
            }
            all.add(next.get(StartupBson.PLACE, new Document()).getString("countryKey"));
            rest = Filters.gt(StartupBson.COUNTRY_KEY, all.get(all.size() - 1));
        }
        return List.of();
    }

    /** Whether it can have only a few thousand matches. */
    boolean isNarrow() {
        return ranges().stream().anyMatch(range -> !range.has("", null, 4 * stretch));
    }

    /** The range that is likely the shortest. Null if entries of an older format could match outside it. */
    @Nullable
    Stretch narrowest() {
        return withoutParts().has("", null, 1) ? null : sparsest(ranges(), "", 4 * stretch);
    }

    private static Stretch sparsest(List<IndexRange> ranges, String after, int count) {
        for (IndexRange range : ranges) {
            if (!range.has(after, null, count)) {
                return new Stretch(range, null);
            }
        }
        IndexRange best = ranges.get(0);
        String furthest = best.reach(after, count);
        for (IndexRange range : ranges.subList(1, ranges.size())) {
            // To tell that a range is no sparser costs less than to find how far it reaches.
            if (furthest != null && !range.has(after, furthest, count / 4)) {
                best = range;
                furthest = range.reach(after, count);
            }
        }
        return new Stretch(best, furthest);
    }

    private List<IndexRange> ranges() {
        List<IndexRange> ranges = new ArrayList<>();
        if (!search.place().cityKey().isEmpty() || !search.hasText()) {
            ranges.add(byPlace());
        }
        String sought = search.sought();
        List<String> parts = SearchParts.of(sought).stream()
                .filter(part -> UserText.length(part) == SearchParts.LENGTH)
                .toList();
        int taken = Math.min(parts.size(), MAX_PARTS);
        for (int n = 0; n < taken; n++) {
            Bson part = Filters.eq(SearchParts.FIELD, parts.get(n * parts.size() / taken));
            ranges.add(new IndexRange(collection, "search", inCountry(part), country != null));
        }
        if (parts.isEmpty() && search.hasText()) {
            Bson starts = Filters.regex(SearchParts.FIELD, "^" + SearchFilter.literal(sought));
            ranges.add(new IndexRange(collection, "search", inCountry(starts), false));
        }
        return ranges;
    }

    private IndexRange byPlace() {
        String city = search.place().cityKey();
        if (city.isEmpty()) {
            return new IndexRange(
                    collection, country == null ? "unique_name" : "country", inCountry(Filters.empty()), true);
        }
        return new IndexRange(
                collection,
                country == null ? "city" : "place",
                inCountry(Filters.eq(StartupBson.CITY_KEY, city)),
                true);
    }

    private Bson inCountry(Bson keys) {
        return country == null ? keys : Filters.and(keys, Filters.eq(StartupBson.COUNTRY_KEY, country));
    }

    private IndexRange withoutParts() {
        Bson neither = Filters.and(Filters.eq(SearchParts.FIELD, null), Filters.eq(StartupBson.COUNTRY_KEY, null));
        return new IndexRange(collection, "search", neither, true);
    }
}
