package dev.soop.smoke.mongo;

import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoDatabase;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonString;

/** The collection that one run writes to. Its name holds the time, so that later runs can tell a leftover. */
record ScratchCollection(MongoDatabase database, String name) implements AutoCloseable {
    private static final String PREFIX = "soop_smoke_";
    private static final Pattern NAME = Pattern.compile(PREFIX + "(\\d{10})_[\\w-]+");

    /** Far beyond any test's run and any likely difference between clocks: another run's may be in use. */
    private static final Duration ABANDONED_AFTER = Duration.ofHours(1);

    static ScratchCollection of(MongoDatabase database, String smokeId) {
        String name = PREFIX + Instant.now().getEpochSecond() + "_" + smokeId.replaceAll("[^\\w-]", "_");
        return new ScratchCollection(database, name);
    }

    /** Drops what runs that were killed left behind. */
    static void sweep(MongoDatabase database, List<String> collections) {
        long limit = Instant.now().minus(ABANDONED_AFTER).getEpochSecond();
        for (String collection : collections) {
            Matcher scratch = NAME.matcher(collection);
            if (scratch.matches() && Long.parseLong(scratch.group(1)) < limit) {
                database.getCollection(collection).drop();
            }
        }
    }

    void addIndexes(List<BsonDocument> indexes) {
        if (!indexes.isEmpty()) {
            database.runCommand(
                    new BsonDocument("createIndexes", new BsonString(name)).append("indexes", new BsonArray(indexes)));
        }
    }

    MongoCollection<BsonDocument> collection() {
        return database.getCollection(name, BsonDocument.class);
    }

    @Override
    public void close() {
        collection().drop();
    }
}
