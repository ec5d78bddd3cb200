package dev.soop.directory.store;

import static java.util.concurrent.TimeUnit.SECONDS;

import com.mongodb.client.AggregateIterable;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.Aggregates;
import com.mongodb.client.model.CountOptions;
import com.mongodb.client.model.Filters;
import com.mongodb.client.model.Projections;
import com.mongodb.client.model.Sorts;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.bson.Document;
import org.bson.conversions.Bson;

/**
 * Finds a text in names and websites, in one of two ways that give the same answer. If the {@link SearchSuffixes}
 * narrow it to few candidates, those are read and sorted. Otherwise the text is short or common, and the index of both
 * keys is walked in the order of the names, reading no document and stopping once a page is full.
 */
record TextSearch(MongoCollection<Document> collection, SearchFilter search, int maxCandidates) {
    private static final Bson BY_NAME = Aggregates.sort(Sorts.ascending(StartupBson.NAME_KEY));
    private static final Bson KEYS = Aggregates.project(Projections.fields(
            Projections.include(StartupBson.NAME_KEY, StartupBson.WEBSITE_KEY), Projections.excludeId()));

    /**
     * The server moves no filter past a limit. Ahead of it, the patterns would be run on fetched documents rather than
     * index keys, or would lure the planner to another index.
     */
    private static final Bson FENCE = Aggregates.limit(Integer.MAX_VALUE);

    TextSearch(MongoCollection<Document> collection, SearchFilter search) {
        this(collection, search, 10_000);
    }

    /** The first name keys of the matches, in order. */
    List<String> names(Bson range, int limit) {
        List<Bson> stages = new ArrayList<>(candidates()
                .map(few -> List.of(few, FENCE, KEYS, matches(), Aggregates.match(range), BY_NAME))
                .orElseGet(() -> walk(range)));
        stages.add(Aggregates.limit(limit));
        return run(stages).map(keys -> keys.get(StartupBson.NAME_KEY, "")).into(new ArrayList<>());
    }

    long count() {
        List<Bson> stages = new ArrayList<>(candidates()
                .map(few -> List.of(few, FENCE, KEYS, matches()))
                .orElseGet(() -> walk(Filters.gte(StartupBson.NAME_KEY, ""))));
        stages.add(Aggregates.count());
        Document result = run(stages).first();
        return result == null ? 0 : result.get("count", Number.class).longValue();
    }

    private List<Bson> walk(Bson range) {
        return List.of(Aggregates.match(range), BY_NAME, FENCE, KEYS, matches());
    }

    private Bson matches() {
        return Aggregates.match(search.filter());
    }

    private Optional<Bson> candidates() {
        List<Bson> either = new ArrayList<>();
        for (SearchSuffixes suffixes : SearchSuffixes.values()) {
            Optional<Bson> few = suffixes.candidates(search.soughtIn(suffixes)).stream()
                    .filter(this::isNarrow)
                    .findFirst();
            if (few.isEmpty()) {
                return Optional.empty();
            }
            either.add(few.get());
        }
        return Optional.of(Aggregates.match(Filters.or(either)));
    }

    private boolean isNarrow(Bson candidates) {
        CountOptions bounded = new CountOptions().limit(maxCandidates + 1).maxTime(ListQuery.QUERY_SECONDS, SECONDS);
        return collection.countDocuments(candidates, bounded) <= maxCandidates;
    }

    private AggregateIterable<Document> run(List<Bson> stages) {
        return collection.aggregate(stages).maxTime(ListQuery.QUERY_SECONDS, SECONDS);
    }
}
