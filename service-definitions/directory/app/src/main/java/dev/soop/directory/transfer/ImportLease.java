package dev.soop.directory.transfer;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.SECONDS;

import com.mongodb.ErrorCategory;
import com.mongodb.MongoException;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoDatabase;
import com.mongodb.client.model.Filters;
import com.mongodb.client.model.FindOneAndUpdateOptions;
import com.mongodb.client.model.ReturnDocument;
import com.mongodb.client.model.Updates;
import dev.soop.directory.entry.RequestError;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import org.bson.Document;
import org.bson.conversions.Bson;
import org.bson.types.ObjectId;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The right to import into one collection, which one request of one web node has at a time. It is a document that its
 * holder keeps fresh, so a crash blocks others only briefly. Every time in it is the database's own.
 */
final class ImportLease implements AutoCloseable {
    static final String COLLECTION = "imports";

    private static final Logger LOG = LoggerFactory.getLogger(ImportLease.class);
    private static final int FORMAT = 1;
    private static final long RENEW_SECONDS = 10;
    private static final Duration LIFE = Duration.ofMinutes(1);

    private final MongoCollection<Document> leases;
    private final String target;
    private final String holder = new ObjectId().toHexString();
    private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();

    private ImportLease(MongoDatabase database, String target) {
        this.leases = database.getCollection(COLLECTION);
        this.target = target;
    }

    /** @throws RequestError if another import has it */
    static ImportLease take(MongoDatabase database, String target) {
        ImportLease lease = new ImportLease(database, target);
        if (!lease.claim()) {
            throw new RequestError(
                    409, "import", "is already running; try again when it is done, or a minute after it crashed");
        }
        var unused = lease.timer.scheduleWithFixedDelay(lease::keepFresh, RENEW_SECONDS, RENEW_SECONDS, SECONDS);
        return lease;
    }

    /** Asked before each write, so that an import which stalled cannot go on beside the one that took over. */
    void require() {
        if (!renew()) {
            throw new RequestError(409, "import", "stalled for too long, and another has taken over");
        }
    }

    @Override
    public void close() {
        timer.shutdown();
        try {
            leases.deleteOne(mine());
        } catch (MongoException e) {
            LOG.warn("The next import may have to wait a minute: {}", e.getMessage());
        }
    }

    private boolean claim() {
        try {
            Document seen = requireNonNull(leases.findOneAndUpdate(
                    Filters.eq(target),
                    Updates.combine(Updates.currentDate("asked"), Updates.setOnInsert("format", FORMAT)),
                    new FindOneAndUpdateOptions().upsert(true).returnDocument(ReturnDocument.AFTER)));
            Date renewed = seen.getDate("renewed");
            Instant asked = seen.getDate("asked").toInstant();
            if (renewed != null && renewed.toInstant().plus(LIFE).isAfter(asked)) {
                return false;
            }
            Bson unchanged = Filters.and(Filters.eq(target), Filters.eq("renewed", renewed));
            Bson taken = Updates.combine(Updates.set("holder", holder), Updates.currentDate("renewed"));
            return leases.updateOne(unchanged, taken).getMatchedCount() == 1;
        } catch (MongoException e) {
            if (ErrorCategory.fromErrorCode(e.getCode()) == ErrorCategory.DUPLICATE_KEY) {
                return false;
            }
            // The claim may have been written without being confirmed.
            close();
            throw e;
        }
    }

    private void keepFresh() {
        try {
            renew();
        } catch (MongoException e) {
            LOG.warn("Cannot renew the lease of an import: {}", e.getMessage());
        }
    }

    private boolean renew() {
        return leases.updateOne(mine(), Updates.currentDate("renewed")).getMatchedCount() == 1;
    }

    private Bson mine() {
        return Filters.and(Filters.eq(target), Filters.eq("holder", holder));
    }
}
