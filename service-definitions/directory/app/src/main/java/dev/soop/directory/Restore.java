package dev.soop.directory;

import com.mongodb.MongoCommandException;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.InsertManyOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.bson.Document;
import org.bson.RawBsonDocument;

/** Loads a {@link BackupFile} beside the live collection, and swaps it in only once all of it has gone in. */
final class Restore {
    private static final int BATCH_BYTES = 4 * 1024 * 1024;

    private final Startups live;
    private final List<RawBsonDocument> batch = new ArrayList<>();
    private int batchBytes;
    private BsonDocument header = new BsonDocument();

    Restore(Startups live) {
        this.live = live;
    }

    /** Returns the number of entries. */
    long run(Path file, boolean replace) throws IOException {
        // A first reading finds damage before any of it reaches the database.
        BackupFile.read(Files.newInputStream(file), found -> header = found, entry -> {});

        if (!replace && live.collection().find().first() != null) {
            throw new CannotStart(live.collection().getNamespace()
                    + " has entries, and a restore discards them. Back them up, then add --replace.");
        }
        try (Replacement replacement = new Replacement(live, this::create)) {
            MongoCollection<Document> loaded = replacement.collection();
            long entries = BackupFile.read(Files.newInputStream(file), found -> {}, entry -> add(loaded, entry));
            flush(loaded);
            createIndexes(loaded);
            // The backup may be an older release's.
            live.schema().ensure(loaded);
            Upgrade.run(loaded);
            live.schema().complete(loaded);
            replacement.commit();
            return entries;
        }
    }

    private void create(MongoCollection<Document> loaded) {
        String name = loaded.getNamespace().getCollectionName();
        BsonDocument options = header.getDocument(Backup.OPTIONS, new BsonDocument());
        if (options.containsKey("validator")) {
            Document command = new Document("create", name);
            command.putAll(options);
            Validator.create(live.database(), command);
        } else {
            live.schema().validator().create(live.database(), name);
        }
    }

    private void add(MongoCollection<Document> loaded, RawBsonDocument entry) {
        batch.add(entry);
        batchBytes += entry.getByteBuffer().remaining();
        if (batchBytes >= BATCH_BYTES) {
            flush(loaded);
        }
    }

    private void flush(MongoCollection<Document> loaded) {
        if (batch.isEmpty()) {
            return;
        }
        MongoCollection<RawBsonDocument> raw = loaded.withDocumentClass(RawBsonDocument.class);
        try {
            // Entries from before the validator need not meet it. To bring them back takes the role dbAdmin.
            raw.insertMany(batch, new InsertManyOptions().bypassDocumentValidation(true));
        } catch (MongoCommandException e) {
            if (e.getCode() != Validator.UNAUTHORIZED) {
                throw e;
            }
            raw.insertMany(batch);
        }
        batch.clear();
        batchBytes = 0;
    }

    private void createIndexes(MongoCollection<Document> loaded) {
        List<BsonDocument> indexes = new ArrayList<>();
        for (BsonValue saved : header.getArray(Backup.INDEXES, new BsonArray())) {
            BsonDocument index = saved.asDocument();
            // These describe the collection and the server that the index came from.
            index.remove("ns");
            index.remove("v");
            if (!index.getString("name").getValue().equals("_id_")) {
                indexes.add(index);
            }
        }
        if (!indexes.isEmpty()) {
            String name = loaded.getNamespace().getCollectionName();
            Durability.run(live.database(), new Document("createIndexes", name).append("indexes", indexes));
        }
    }
}
