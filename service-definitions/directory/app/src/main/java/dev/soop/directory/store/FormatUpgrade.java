package dev.soop.directory.store;

import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoCursor;
import com.mongodb.client.model.BulkWriteOptions;
import com.mongodb.client.model.Filters;
import com.mongodb.client.model.Projections;
import com.mongodb.client.model.UpdateOneModel;
import dev.soop.directory.entry.ConfirmedTime;
import dev.soop.directory.entry.Place;
import dev.soop.directory.entry.Startup;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.bson.Document;
import org.bson.conversions.Bson;
import org.bson.types.ObjectId;

/**
 * Brings documents of older formats to this one, while releases of any format go on writing. An older release can also
 * change a document of this format and leave the number as it is, so each is compared with what it should be.
 */
@API(status = API.Status.INTERNAL)
public final class FormatUpgrade {
    private static final int BATCH = 1000;
    private static final int PASSES = 3;

    private FormatUpgrade() {}

    /** Returns the number of documents changed. */
    public static long run(MongoCollection<Document> collection) {
        return run(collection, Filters.empty(), 0);
    }

    /** Only the first few that were never in this format. An index finds them, so it is quick enough for a start. */
    static long runBriefly(MongoCollection<Document> collection) {
        return run(collection, Filters.eq(SearchParts.FIELD, null), BATCH);
    }

    private static long run(MongoCollection<Document> collection, Bson which, int limit) {
        Bson ours = Filters.and(
                which,
                Filters.type(StartupBson.NAME_KEY, "string"),
                Filters.type(StartupBson.WEBSITE_KEY, "string"),
                // A later release's documents are its own business.
                Filters.not(Filters.gt(StartupBson.FORMAT_FIELD, StartupBson.FORMAT)));
        long changed = 0;
        for (int pass = 0; pass < PASSES; pass++) {
            long seen = 0;
            long matched = 0;
            try (MongoCursor<Document> found = collection
                    .find(ours)
                    .projection(Projections.exclude(SearchParts.FIELD, "nameParts", "websiteParts"))
                    .limit(limit)
                    .batchSize(BATCH)
                    .cursor()) {
                List<UpdateOneModel<Document>> batch = new ArrayList<>();
                while (found.hasNext()) {
                    update(found.next()).ifPresent(batch::add);
                    if (batch.size() == BATCH || (!found.hasNext() && !batch.isEmpty())) {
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

    /** It applies only while all that it was worked out from is unchanged, so it never undoes a write. */
    private static Optional<UpdateOneModel<Document>> update(Document old) {
        Startup startup;
        try {
            startup = StartupBson.startup(old);
        } catch (ClassCastException writtenByHand) {
            return Optional.empty();
        }
        Document set = new Document();
        Document unset = new Document();
        Document unchanged = new Document();
        Stream.of(StartupBson.ID, StartupBson.NAME_KEY, StartupBson.WEBSITE_KEY, StartupBson.DETAILS)
                .forEach(field -> unchanged.append(field, new Document("$eq", old.get(field))));
        if (!old.containsKey(StartupBson.CONFIRMED)) {
            unchanged.append(StartupBson.CONFIRMED, new Document("$exists", false));
            set.append(StartupBson.CONFIRMED, created(old));
        }
        if (old.get(StartupBson.DETAILS) instanceof Document details && details.containsKey(StartupBson.CONFIRMED)) {
            set.append(StartupBson.DETAILS, startup.details());
        }
        if (old.containsKey(StartupBson.CHECK) && startup.check() == null) {
            unset.append(StartupBson.CHECK, "");
        }
        if (set.isEmpty()
                && unset.isEmpty()
                && Collections.disjoint(old.keySet(), StartupBson.OLD_SEARCH)
                && Integer.valueOf(StartupBson.FORMAT).equals(old.get(StartupBson.FORMAT_FIELD))
                && SearchParts.text(startup.name(), startup.website()).equals(old.get(SearchParts.TEXT))
                && StartupBson.place(Place.of(startup.details())).equals(old.get(StartupBson.PLACE))) {
            return Optional.empty();
        }
        set.putAll(StartupBson.derived(startup));
        StartupBson.OLD_SEARCH.forEach(field -> unset.append(field, ""));
        return Optional.of(new UpdateOneModel<>(unchanged, new Document("$set", set).append("$unset", unset)));
    }

    /** A generated id holds the time at which it was made. Other entries start to age now. */
    private static Instant created(Document old) {
        Instant now = ConfirmedTime.now();
        Instant made =
                old.get(StartupBson.ID) instanceof ObjectId id ? id.getDate().toInstant() : now;
        return made.isBefore(now) ? made : now;
    }
}
