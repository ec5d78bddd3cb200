package dev.soop.directory.store;

import static java.util.concurrent.TimeUnit.SECONDS;

import com.mongodb.MongoException;
import com.mongodb.MongoInterruptedException;
import com.mongodb.MongoSecurityException;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoDatabase;
import com.mongodb.client.model.Filters;
import dev.soop.directory.config.ConnectionSettings;
import dev.soop.directory.entry.RequestError;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import org.apiguardian.api.API;
import org.bson.Document;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The database: the live collection of startups, and scratch collections like it. */
@API(status = API.Status.INTERNAL)
public final class StartupStore implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(StartupStore.class);
    public static final String LIVE = "startups";
    private static final String SCRATCH = LIVE + "_scratch_";
    private static final Pattern SCRATCH_NAME = Pattern.compile("[a-z0-9]{1,64}");

    /** Documents that say when they expire. */
    private static final String SESSIONS = "sessions";

    private final MongoClient client;
    private final PlaceCounts places = new PlaceCounts();
    private final MongoDatabase database;
    private final CollectionSchema schema;
    private final Set<String> seenAtLastSweep = ConcurrentHashMap.newKeySet();

    public StartupStore(ConnectionSettings connection, CollectionSchema schema) {
        this.client = MongoClients.create(connection.client());
        this.database = client.getDatabase(connection.database());
        this.schema = schema;
    }

    /** Waits for the database, however long it takes, and gives the live collection its indexes. */
    public void prepare() throws InterruptedException {
        int reported = 0;
        while (true) {
            try {
                schema.complete(database.getCollection(LIVE));
                FormatUpgrade.runBriefly(database.getCollection(LIVE));
                return;
            } catch (MongoInterruptedException e) {
                throw new InterruptedException();
            } catch (MongoException e) {
                if (e.getCode() != reported) {
                    reported = e.getCode();
                    LOG.warn(
                            "{} Trying again until it works. {}",
                            e instanceof MongoSecurityException
                                    ? "The database refuses the login: check the user and the password."
                                    : "The database is not ready.",
                            e.getMessage());
                }
                Thread.sleep(500);
            }
        }
    }

    public boolean isReachable() {
        try {
            database.withTimeout(1, SECONDS).runCommand(new Document("ping", 1));
            return true;
        } catch (MongoException e) {
            return false;
        }
    }

    public StartupCollection live() {
        return new StartupCollection(database, LIVE, schema);
    }

    public PlaceCounts places() {
        return places;
    }

    /** So that the first visitor of a large directory need not wait for it. */
    public void countPlaces() {
        try {
            places.of(live(), new SearchFilter(""));
        } catch (MongoException e) {
            LOG.warn("Cannot count the places: {}", e.getMessage());
        }
    }

    public MongoCollection<Document> sessions() {
        return database.getCollection(SESSIONS);
    }

    public StoredUploads uploads() {
        return new StoredUploads(database);
    }

    /** Made by its first write, with the indexes of this release alone. */
    public StartupCollection scratch(String name) {
        if (!SCRATCH_NAME.matcher(name).matches()) {
            throw RequestError.invalid("scratch", "must be up to 64 lower-case letters and digits");
        }
        return new StartupCollection(database, SCRATCH + name, schema);
    }

    public void dropScratch(String name) {
        scratch(name).collection().drop();
        seenAtLastSweep.remove(SCRATCH + name);
    }

    /** Upgrades what an older release wrote after the migration, as it does while a deploy goes from node to node. */
    public void upgradeOldEntries() {
        try {
            long upgraded = FormatUpgrade.run(database.getCollection(LIVE));
            if (upgraded > 0) {
                LOG.info("Upgraded {} entries that an older release wrote", upgraded);
            }
        } catch (MongoException e) {
            LOG.warn("Cannot upgrade the entries of an older release; run migrate. {}", e.getMessage());
        }
    }

    /**
     * Drops the scratch collections that the sweep before also saw, which needs no record of their ages. Also removes
     * expired sessions and uploads.
     */
    public void sweepScratch() {
        try {
            List<String> present = database.listCollectionNames().into(new ArrayList<>());
            seenAtLastSweep.retainAll(present);
            for (String name : present) {
                if ((name.startsWith(SCRATCH) && !seenAtLastSweep.add(name)) || StagingCollection.isAbandoned(name)) {
                    database.getCollection(name).drop();
                    seenAtLastSweep.remove(name);
                    LOG.info("Dropped {}, which a smoke test or a replacement left behind", name);
                }
            }
            if (present.contains(SESSIONS)) {
                sessions().deleteMany(Filters.lt("expires", Instant.now()));
            }
            uploads().sweep(present);
        } catch (MongoException e) {
            LOG.warn("Cannot sweep scratch collections: {}", e.getMessage());
        }
    }

    @Override
    public void close() {
        client.close();
    }
}
