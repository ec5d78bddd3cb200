package dev.soop.directory;

import com.mongodb.MongoException;
import com.mongodb.MongoNamespace;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.RenameCollectionOptions;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Consumer;
import org.bson.Document;
import org.bson.types.ObjectId;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * An empty collection with every index and the validator, to be filled and then put in another's place in one step.
 * Closed without a {@link #commit}, it is dropped, and the other is as it was.
 */
final class Replacement implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Replacement.class);
    private static final String PREFIX = "startups_staging_";
    private static final Duration LIFETIME = Duration.ofDays(1);

    private final MongoCollection<Document> collection;
    private final MongoNamespace target;
    private boolean committed;

    Replacement(Startups target) {
        this(target, empty -> {
            target.schema()
                    .validator()
                    .create(target.database(), empty.getNamespace().getCollectionName());
            target.schema().complete(empty);
        });
    }

    /** @param create makes the collection in some other way than by the schema */
    Replacement(Startups target, Consumer<MongoCollection<Document>> create) {
        this.collection = target.database().getCollection(PREFIX + new ObjectId().toHexString());
        this.target = target.collection().getNamespace();
        try {
            create.accept(collection);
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

    MongoCollection<Document> collection() {
        return collection;
    }

    /** Readers see the old entries or the new, never a mix. What was written to the old meanwhile goes with them. */
    void commit() {
        collection.renameCollection(target, new RenameCollectionOptions().dropTarget(true));
        committed = true;
    }

    @Override
    public void close() {
        try {
            if (!committed) {
                collection.drop();
            }
        } catch (MongoException e) {
            LOG.warn("Cannot drop {}; it goes in a day. {}", collection.getNamespace(), e.getMessage());
        }
    }
}
