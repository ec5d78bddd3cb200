package dev.soop.directory.store;

import com.mongodb.MongoException;
import com.mongodb.MongoNamespace;
import com.mongodb.client.MongoCursor;
import com.mongodb.client.model.Filters;
import com.mongodb.client.model.Projections;
import com.mongodb.client.model.RenameCollectionOptions;
import com.mongodb.client.model.UpdateOneModel;
import com.mongodb.client.model.Updates;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apiguardian.api.API;
import org.bson.Document;
import org.bson.conversions.Bson;
import org.bson.types.ObjectId;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * An empty collection, to be given its indexes and entries and then put in another's place in one step.
 * Closed without a {@link #commit}, it is dropped, and the other is as it was.
 */
@API(status = API.Status.INTERNAL)
public final class StagingCollection implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(StagingCollection.class);
    private static final String PREFIX = "startups_staging_";
    private static final Duration LIFETIME = Duration.ofDays(1);

    private final StartupCollection startups;
    private final MongoNamespace target;
    private boolean committed;

    /** @param options see {@link StartupCollection#create} */
    public StagingCollection(StartupCollection target, Map<String, ?> options) {
        this.startups = new StartupCollection(target.database(), PREFIX + new ObjectId(), target.schema());
        this.target = target.namespace();
        try {
            startups.create(options);
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    /** Whether a collection of this name was left by a process that died while it filled it. */
    static boolean isAbandoned(String name) {
        String id = name.startsWith(PREFIX) ? name.substring(PREFIX.length()) : "";
        return ObjectId.isValid(id)
                && new ObjectId(id).getDate().toInstant().plus(LIFETIME).isBefore(Instant.now());
    }

    public StartupCollection startups() {
        return startups;
    }

    /** Gives each company that stays its contact and its website's check, which no export can bring back. */
    public void keepUnexported(StartupCollection old) {
        List<UpdateOneModel<Document>> batch = new ArrayList<>();
        try (MongoCursor<Document> found = old.collection()
                .find(Filters.or(Filters.exists(StartupBson.CONTACT), Filters.exists(StartupBson.CHECK)))
                .projection(Projections.exclude(SearchParts.FIELD, StartupBson.DETAILS))
                .cursor()) {
            while (found.hasNext()) {
                Document entry = found.next();
                Bson sameWebsite = Filters.eq(StartupBson.WEBSITE_KEY, entry.get(StartupBson.WEBSITE_KEY));
                Bson sameName = Filters.and(
                        Filters.eq(entry.get(StartupBson.ID)),
                        Filters.eq(StartupBson.NAME_KEY, entry.get(StartupBson.NAME_KEY)));
                for (String field : List.of(StartupBson.CHECK, StartupBson.CONTACT, StartupBson.REMINDER)) {
                    Bson same = field.equals(StartupBson.CHECK) ? sameWebsite : Filters.or(sameWebsite, sameName);
                    if (entry.containsKey(field)) {
                        batch.add(new UpdateOneModel<>(
                                Filters.and(same, Filters.exists(field, false)), Updates.set(field, entry.get(field))));
                    }
                }
                if (batch.size() >= 1000 || !found.hasNext()) {
                    startups.collection().bulkWrite(batch);
                    batch.clear();
                }
            }
        }
    }

    /** Readers see the old entries or the new, never a mix. What was written to the old meanwhile goes with them. */
    public void commit() {
        startups.collection().renameCollection(target, new RenameCollectionOptions().dropTarget(true));
        committed = true;
    }

    @Override
    public void close() {
        try {
            if (!committed) {
                startups.collection().drop();
            }
        } catch (MongoException e) {
            LOG.warn("Cannot drop {}; it goes in a day. {}", startups.namespace(), e.getMessage());
        }
    }
}
