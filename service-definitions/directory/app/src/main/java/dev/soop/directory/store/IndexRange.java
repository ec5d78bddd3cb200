package dev.soop.directory.store;

import static java.util.concurrent.TimeUnit.SECONDS;

import com.mongodb.client.FindIterable;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.Filters;
import com.mongodb.client.model.Projections;
import java.util.ArrayList;
import java.util.List;
import org.bson.Document;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/**
 * Some keys of an index that ends in the name, and so a list of entries that can be read from any name on.
 *
 * @param inOrder whether the keys are one value, so that the index has the names in order
 */
record IndexRange(MongoCollection<Document> collection, String index, Bson keys, boolean inOrder) {
    private static final Bson NAME =
            Projections.fields(Projections.include(StartupBson.NAME_KEY), Projections.excludeId());

    /**
     * A name up to which the list has about {@code count} entries, or null if it ends before. It reads no document.
     */
    @Nullable
    String reach(String after, int count) {
        if (inOrder) {
            Document last = find(after, null, Filters.empty())
                    .sort(ListQuery.BY_NAME)
                    .skip(count - 1)
                    .first();
            return last == null ? null : last.getString(StartupBson.NAME_KEY);
        }
        // The names are in order only under each value. Past a limit on them, the server skips to the next value.
        String until = null;
        while (true) {
            List<String> some =
                    names(find(after, until, Filters.empty()).limit(2 * count).batchSize(2 * count));
            if (some.size() < 2 * count) {
                return until;
            }
            // A far lower limit soon ends the loop, and the caller asks again from there.
            String lower = some.stream().sorted(ListQuery.NAME_ORDER).toList().get(count / 4);
            if (lower.equals(until)) {
                return until;
            }
            until = lower;
        }
    }

    /** Whether that stretch of the list has at least {@code count} entries. It reads no document. */
    boolean has(String after, @Nullable String until, int count) {
        return find(after, until, Filters.empty()).skip(count - 1).first() != null;
    }

    /** The first names in that stretch of the list whose entries pass the filter. */
    List<String> matches(String after, @Nullable String until, Bson filter, int limit) {
        return names(find(after, until, filter).sort(ListQuery.BY_NAME).limit(limit));
    }

    private FindIterable<Document> find(String after, @Nullable String until, Bson filter) {
        Bson upTo = until == null ? Filters.empty() : Filters.lte(StartupBson.NAME_KEY, until);
        return collection
                .find(Filters.and(keys, Filters.gt(StartupBson.NAME_KEY, after), upTo, filter))
                .projection(NAME)
                .hintString(index)
                .maxTime(ListQuery.QUERY_SECONDS, SECONDS);
    }

    private static List<String> names(FindIterable<Document> found) {
        return found.map(keys -> keys.getString(StartupBson.NAME_KEY)).into(new ArrayList<>());
    }
}
