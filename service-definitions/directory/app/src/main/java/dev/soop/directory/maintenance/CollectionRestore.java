package dev.soop.directory.maintenance;

import com.mongodb.MongoCommandException;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.InsertManyOptions;
import dev.soop.directory.config.FatalError;
import dev.soop.directory.store.CollectionValidator;
import dev.soop.directory.store.FormatUpgrade;
import dev.soop.directory.store.StagingCollection;
import dev.soop.directory.store.StartupCollection;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;

/** Loads a {@link BackupFile} beside the live collection, and swaps it in only once all of it has gone in. */
final class CollectionRestore {
    private static final int BATCH_BYTES = 4 * 1024 * 1024;

    private final StartupCollection live;
    private final List<RawBsonDocument> batch = new ArrayList<>();
    private int batchBytes;
    private BsonDocument header = new BsonDocument();

    CollectionRestore(StartupCollection live) {
        this.live = live;
    }

    /** Returns the number of entries. */
    long run(Path file, boolean replace) throws IOException {
        // A first reading finds damage before any of it reaches the database.
        BackupFile.read(Files.newInputStream(file), found -> header = found, entry -> {});

        if (!replace && live.collection().find().first() != null) {
            throw new FatalError(
                    live.namespace() + " has entries, and a restore discards them. Back them up, then add --replace.");
        }
        BsonDocument options = header.getDocument(CollectionBackup.OPTIONS, new BsonDocument());
        try (StagingCollection staging = new StagingCollection(live, options)) {
            StartupCollection loaded = staging.startups();
            long entries = BackupFile.read(Files.newInputStream(file), found -> {}, entry -> add(loaded, entry));
            flush(loaded);
            createIndexes(loaded);
            // The backup may be an older release's.
            FormatUpgrade.run(loaded.indexed());
            loaded.schema().complete(loaded.collection());
            staging.commit();
            return entries;
        }
    }

    private void add(StartupCollection loaded, RawBsonDocument entry) {
        batch.add(entry);
        batchBytes += entry.getByteBuffer().remaining();
        if (batchBytes >= BATCH_BYTES) {
            flush(loaded);
        }
    }

    private void flush(StartupCollection loaded) {
        if (batch.isEmpty()) {
            return;
        }
        MongoCollection<RawBsonDocument> raw = loaded.collection().withDocumentClass(RawBsonDocument.class);
        try {
            // Entries from before the validator need not meet it. To bring them back takes the role dbAdmin.
            raw.insertMany(batch, new InsertManyOptions().bypassDocumentValidation(true));
        } catch (MongoCommandException e) {
            if (e.getCode() != CollectionValidator.UNAUTHORIZED) {
                throw e;
            }
            raw.insertMany(batch);
        }
        batch.clear();
        batchBytes = 0;
    }

    private void createIndexes(StartupCollection loaded) {
        List<BsonDocument> indexes = new ArrayList<>();
        for (BsonValue saved : header.getArray(CollectionBackup.INDEXES, new BsonArray())) {
            BsonDocument index = saved.asDocument();
            // These describe the collection and the server that the index came from.
            index.remove("ns");
            index.remove("v");
            if (!index.getString("name").getValue().equals("_id_")) {
                indexes.add(index);
            }
        }
        if (!indexes.isEmpty()) {

            loaded.run("createIndexes", Map.of("indexes", indexes));
        }
    }
}
