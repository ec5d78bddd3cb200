package dev.soop.directory.maintenance;

import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.Accumulators;
import com.mongodb.client.model.Aggregates;
import com.mongodb.client.model.Filters;
import com.mongodb.client.model.Projections;
import com.mongodb.client.model.Sorts;
import dev.soop.directory.entry.PlainJson;
import dev.soop.directory.entry.UserText;
import dev.soop.directory.store.CollectionSchema;
import dev.soop.directory.store.StartupBson;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import org.bson.Document;

/** Finds the entries that stand in the way of a unique index. It only reads. */
final class DuplicateFinder {
    static final int MAX_KEYS = 20;
    static final int MAX_IDS = 10;
    private static final int MAX_KEY_LENGTH = 200;

    private DuplicateFinder() {}

    /** A line for each repeated key, with the ids that share it. */
    static List<String> blocking(MongoCollection<Document> collection, CollectionSchema.IndexSpec index) {
        List<String> fields = List.copyOf(index.key().keySet());
        Document key = new Document();
        for (int n = 0; n < fields.size(); n++) {
            // To an index, a missing field is null.
            key.append("k" + n, new Document("$ifNull", Arrays.asList("$" + fields.get(n), null)));
        }
        List<Document> groups = collection
                .aggregate(List.of(
                        Aggregates.group(key, Accumulators.sum("count", 1)),
                        Aggregates.match(Filters.gt("count", 1)),
                        Aggregates.sort(Sorts.ascending("_id")),
                        Aggregates.limit(MAX_KEYS + 1)))
                .allowDiskUse(true)
                .into(new ArrayList<>());
        List<String> lines = new ArrayList<>();
        for (Document group : groups.subList(0, Math.min(MAX_KEYS, groups.size()))) {
            lines.add(index.name() + ": " + describe(collection, fields, group));
        }
        if (groups.size() > MAX_KEYS) {
            lines.add(index.name() + ": more keys are repeated than these " + MAX_KEYS);
        }
        return lines;
    }

    private static String describe(MongoCollection<Document> collection, List<String> fields, Document group) {
        Document filter = new Document();
        StringJoiner key = new StringJoiner(", ");
        for (int n = 0; n < fields.size(); n++) {
            Object value = group.get("_id", new Document()).get("k" + n);
            filter.append(fields.get(n), new Document("$eq", value));
            key.add(fields.get(n) + " " + (value == null ? "missing" : quoted(value)));
        }
        List<String> ids = collection
                .find(filter)
                .projection(Projections.include(StartupBson.ID))
                .limit(MAX_IDS)
                .map(entry -> quoted(String.valueOf(entry.get(StartupBson.ID))))
                .into(new ArrayList<>());
        long more = group.get("count", Number.class).longValue() - ids.size();
        return key + " has the ids " + String.join(", ", ids) + (more > 0 ? " and " + more + " more" : "");
    }

    private static String quoted(Object value) {
        String text = value.toString();
        return PlainJson.write(
                UserText.length(text) > MAX_KEY_LENGTH
                        ? text.substring(0, text.offsetByCodePoints(0, MAX_KEY_LENGTH)) + "..."
                        : text);
    }
}
