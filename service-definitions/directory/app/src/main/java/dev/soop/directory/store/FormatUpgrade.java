package dev.soop.directory.store;

import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoCursor;
import com.mongodb.client.model.BulkWriteOptions;
import com.mongodb.client.model.Filters;
import com.mongodb.client.model.UpdateOneModel;
import dev.soop.directory.entry.ConfirmedTime;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.apiguardian.api.API;
import org.bson.Document;
import org.bson.conversions.Bson;
import org.bson.types.ObjectId;

/**
 * Brings documents of format 1 to format 2, while releases of either format go on writing. A release of format 1 can
 * also change a key in a document of format 2 and leave the format as it is, so the number alone does not tell.
 */
@API(status = API.Status.INTERNAL)
public final class FormatUpgrade {
    private static final int BATCH = 1000;
    private static final int PASSES = 3;
    private static final String SHADOWED = StartupBson.DETAILS + "." + StartupBson.CONFIRMED;

    private FormatUpgrade() {}

    /** Returns the number of documents changed. */
    public static long run(MongoCollection<Document> collection) {
        long changed = 0;
        for (int pass = 0; pass < PASSES; pass++) {
            long seen = 0;
            long matched = 0;
            try (MongoCursor<Document> found =
                    collection.find(outdated()).batchSize(BATCH).cursor()) {
                List<UpdateOneModel<Document>> batch = new ArrayList<>();
                while (found.hasNext()) {
                    batch.add(update(found.next()));
                    if (batch.size() == BATCH || !found.hasNext()) {
                        seen += batch.size();
                        matched += collection
                                .bulkWrite(batch, new BulkWriteOptions().ordered(false))
                                .getMatchedCount();
                        batch.clear();
                    }
                }
            }
            changed += matched;
            if (matched == seen) {
                break;
            }
        }
        return changed;
    }

    private static Bson outdated() {
        List<Bson> signs = new ArrayList<>(List.of(
                Filters.ne(StartupBson.FORMAT_FIELD, StartupBson.FORMAT),
                Filters.exists(StartupBson.CONFIRMED, false),
                Filters.exists(SHADOWED)));
        List<Bson> all = new ArrayList<>();
        for (SearchSuffixes suffixes : SearchSuffixes.values()) {
            signs.add(Filters.expr(new Document("$ne", List.of("$" + suffixes.key, "$" + suffixes.source))));
            all.add(Filters.type(suffixes.key, "string"));
        }
        // A later release's documents are its own business.
        all.add(Filters.not(Filters.gt(StartupBson.FORMAT_FIELD, StartupBson.FORMAT)));
        all.add(Filters.or(signs));
        return Filters.and(all);
    }

    /** It applies only while all that it was worked out from is unchanged, so it never undoes a write. */
    private static UpdateOneModel<Document> update(Document old) {
        Document unchanged = new Document(StartupBson.ID, old.get(StartupBson.ID));
        Document set = new Document(StartupBson.FORMAT_FIELD, StartupBson.FORMAT);
        Document update = new Document("$set", set);
        for (SearchSuffixes suffixes : SearchSuffixes.values()) {
            unchanged.append(suffixes.key, old.get(suffixes.key));
            suffixes.put(set, old.get(suffixes.key, ""));
        }
        if (!old.containsKey(StartupBson.CONFIRMED)) {
            unchanged.append(StartupBson.CONFIRMED, new Document("$exists", false));
            set.append(StartupBson.CONFIRMED, created(old));
        }
        if (old.get(StartupBson.DETAILS) instanceof Document details && details.containsKey(StartupBson.CONFIRMED)) {
            String name = StartupBson.DETAILS + "." + StartupBson.nameForShadowed(details);
            unchanged.append(name, new Document("$exists", false));
            update.append("$rename", new Document(SHADOWED, name));
        }
        return new UpdateOneModel<>(unchanged, update);
    }

    /** A generated id holds the time at which it was made. Other entries start to age now. */
    private static Instant created(Document old) {
        Instant now = ConfirmedTime.now();
        Instant made =
                old.get(StartupBson.ID) instanceof ObjectId id ? id.getDate().toInstant() : now;
        return made.isBefore(now) ? made : now;
    }
}
