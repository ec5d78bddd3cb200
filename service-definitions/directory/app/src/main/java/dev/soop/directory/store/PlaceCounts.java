package dev.soop.directory.store;

import com.mongodb.MongoException;
import com.mongodb.client.model.Accumulators;
import com.mongodb.client.model.Aggregates;
import dev.soop.directory.entry.ConfirmedTime;
import dev.soop.directory.entry.Place;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.bson.Document;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * How many startups each city and country has. Counting a million takes some seconds, so the counts of a large
 * collection are kept, and made again in the background once they are a minute old.
 */
@API(status = API.Status.INTERNAL)
public final class PlaceCounts {
    private static final Logger LOG = LoggerFactory.getLogger(PlaceCounts.class);
    private static final Duration LIFETIME = Duration.ofMinutes(1);

    /** @param name the commonest spelling; as a filter, it finds them all */
    public record PlaceCount(String name, long count) {}

    /**
     * The counts of one search, in whatever place.
     *
     * @param sums those of all cities and of all countries, once made, which is too slow to repeat for every page
     */
    public record PlaceTable(Instant asOf, Map<Place, Long> counts, Map<String, List<PlaceCount>> sums) {
        PlaceTable(Instant asOf, Map<Place, Long> counts) {
            this(asOf, counts, new ConcurrentHashMap<>());
        }

        public long total(Place within) {
            return rows(within).mapToLong(Map.Entry::getValue).sum();
        }

        public List<PlaceCount> cities(Place within) {
            return remembered("cities", within, () -> by(Place::cityKey, Place::city, within));
        }

        public List<PlaceCount> countries(Place within) {
            return remembered("countries", within, () -> by(Place::countryKey, Place::country, within));
        }

        private List<PlaceCount> remembered(String kind, Place within, Supplier<List<PlaceCount>> sum) {
            return within.isKnown() ? sum.get() : sums.computeIfAbsent(kind, missing -> sum.get());
        }

        private Stream<Map.Entry<Place, Long>> rows(Place within) {
            return counts.entrySet().stream()
                    .filter(row -> within.cityKey().isEmpty()
                            || within.cityKey().equals(row.getKey().cityKey()))
                    .filter(row -> within.countryKey().isEmpty()
                            || within.countryKey().equals(row.getKey().countryKey()));
        }

        private List<PlaceCount> by(Function<Place, String> key, Function<Place, String> name, Place within) {
            Map<String, PlaceCount> merged = new HashMap<>();
            rows(within)
                    .forEach(row -> merged.merge(
                            key.apply(row.getKey()),
                            new PlaceCount(name.apply(row.getKey()), row.getValue()),
                            (first, more) -> new PlaceCount(first.name(), first.count() + more.count())));
            merged.remove("");
            return merged.values().stream()
                    .sorted(Comparator.comparingLong(PlaceCount::count)
                            .reversed()
                            .thenComparing(PlaceCount::name))
                    .toList();
        }
    }

    private final long large;
    private final Map<String, PlaceTable> kept = new ConcurrentHashMap<>();
    private final Set<String> counting = ConcurrentHashMap.newKeySet();

    PlaceCounts() {
        this(20_000);
    }

    PlaceCounts(long large) {
        this.large = large;
    }

    /** The search's own place is left out, so that the table also has the other places. */
    public PlaceTable of(StartupCollection startups, SearchFilter search) {
        SearchFilter anywhere = new SearchFilter(search.text(), search.website(), Place.ANYWHERE);
        return search.hasText() || search.website() != null ? count(startups, anywhere) : all(startups, true);
    }

    /** The places to offer beside a search. It is empty, so as not to hold that up, until they have been counted. */
    public PlaceTable known(StartupCollection startups) {
        return all(startups, false);
    }

    private PlaceTable all(StartupCollection startups, boolean wait) {
        SearchFilter anywhere = new SearchFilter("");
        long size = startups.collection().estimatedDocumentCount();
        if (size < large) {
            return count(startups, anywhere);
        }
        PlaceTable table = !wait
                ? kept.getOrDefault(startups.name(), new PlaceTable(Instant.EPOCH, Map.of()))
                : kept.compute(
                        startups.name(),
                        (name, old) ->
                                // After a large import, nobody wants the counts from before it.
                                old == null || Math.abs(old.total(Place.ANYWHERE) - size) > size / 10
                                        ? count(startups, anywhere)
                                        : old);
        if (table.asOf().plus(LIFETIME).isBefore(Instant.now()) && counting.add(startups.name())) {
            new Thread(() -> renew(startups, anywhere), "places").start();
        }
        return table;
    }

    /** Empty for a text with so many matches that counting them would hold up a page. */
    public Optional<PlaceTable> ifQuick(StartupCollection startups, SearchFilter search) {
        return !search.hasText() || new ListQuery(startups).isNarrow(new SearchFilter(search.text()))
                ? Optional.of(of(startups, search))
                : Optional.empty();
    }

    private void renew(StartupCollection startups, SearchFilter all) {
        try {
            kept.put(startups.name(), count(startups, all));
        } catch (MongoException e) {
            LOG.warn("Cannot count the places again: {}", e.getMessage());
        } finally {
            counting.remove(startups.name());
        }
    }

    private static PlaceTable count(StartupCollection startups, SearchFilter search) {
        Instant start = ConfirmedTime.now();
        Document spelling = new Document();
        StartupBson.place(Place.ANYWHERE)
                .keySet()
                .forEach(part -> spelling.append(part, "$" + StartupBson.PLACE + "." + part));
        List<Document> groups = new ListQuery(startups)
                .matches(search, Aggregates.group(spelling, Accumulators.sum("count", 1)))
                .allowDiskUse(true)
                .into(new ArrayList<>());
        groups.sort(Comparator.comparingLong(
                        (Document group) -> -group.get("count", Number.class).longValue())
                .thenComparing(group -> String.valueOf(group.get("_id"))));
        Map<Place, Long> counts = new LinkedHashMap<>();
        for (Document group : groups) {
            Document place = group.get("_id", new Document());
            counts.merge(
                    new Place(
                            place.get("city", ""),
                            place.get("cityKey", ""),
                            place.get("country", ""),
                            place.get("countryKey", "")),
                    group.get("count", Number.class).longValue(),
                    Long::sum);
        }
        return new PlaceTable(start, counts);
    }
}
