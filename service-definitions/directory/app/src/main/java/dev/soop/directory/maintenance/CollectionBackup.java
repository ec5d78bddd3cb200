package dev.soop.directory.maintenance;

import com.mongodb.ClientSessionOptions;
import com.mongodb.MongoServerException;
import com.mongodb.client.ClientSession;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoDatabase;
import com.mongodb.client.model.Sorts;
import dev.soop.directory.config.FatalError;
import dev.soop.directory.store.StartupStore;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Arrays;
import org.apache.commons.codec.digest.DigestUtils;
import org.bson.BsonArray;
import org.bson.BsonDateTime;
import org.bson.BsonDocument;
import org.bson.Document;
import org.bson.RawBsonDocument;

/** Writes the live collection, as it was at one moment, to a {@link BackupFile}. The app can go on serving. */
record CollectionBackup(MongoClient client, MongoDatabase database) {
    static final String OPTIONS = "options";
    static final String INDEXES = "indexes";

    /** That of MongoDB 5.0, the first to read from a snapshot outside a transaction. */
    private static final int SNAPSHOT_WIRE_VERSION = 13;

    private static final int SNAPSHOT_TOO_OLD = 239;
    private static final int READS = 5;

    /** Returns what was saved and how. The file appears only once it is whole and on the disk. */
    String write(Path file) throws IOException {
        if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
            throw new FileAlreadyExistsException(file.toString());
        }
        BsonDocument header = header();
        // A temporary file is readable by its owner alone.
        Path draft = Files.createTempFile(file.toAbsolutePath().getParent(), ".backup", ".part");
        try {
            String outcome = hasSnapshots() ? fromSnapshot(draft, header) : untilTwoReadsAgree(draft, header);
            try (FileChannel written = FileChannel.open(draft, StandardOpenOption.WRITE)) {
                written.force(true);
            }
            Files.move(draft, file);
            return outcome;
        } finally {
            Files.deleteIfExists(draft);
        }
    }

    private BsonDocument header() {
        for (BsonDocument found : database.listCollections(BsonDocument.class).into(new ArrayList<>())) {
            if (found.getString("name").getValue().equals(StartupStore.LIVE)) {
                return new BsonDocument("created", new BsonDateTime(System.currentTimeMillis()))
                        .append(OPTIONS, found.getDocument(OPTIONS, new BsonDocument()))
                        .append(INDEXES, live().listIndexes(BsonDocument.class).into(new BsonArray()));
            }
        }
        throw new FatalError("The database " + database.getName() + " has no collection " + StartupStore.LIVE
                + ", so there is nothing to back up. Check MONGODB_URI and MONGODB_DATABASE.");
    }

    private boolean hasSnapshots() {
        Document server = database.runCommand(new Document("isMaster", 1));
        return (server.containsKey("setName") || "isdbgrid".equals(server.get("msg")))
                && server.getInteger("maxWireVersion", 0) >= SNAPSHOT_WIRE_VERSION;
    }

    private String fromSnapshot(Path draft, BsonDocument header) throws IOException {
        try (ClientSession session = client.startSession(
                ClientSessionOptions.builder().snapshot(true).build())) {
            long entries = BackupFile.write(Files.newOutputStream(draft), header, live().find(session));
            return entries + " entries, read from a snapshot";
        } catch (MongoServerException e) {
            if (e.getCode() != SNAPSHOT_TOO_OLD) {
                throw e;
            }
            return untilTwoReadsAgree(draft, header);
        }
    }

    /** If every entry was the same in two reads, they all were so at the moment between the two. */
    private String untilTwoReadsAgree(Path draft, BsonDocument header) throws IOException {
        byte[] before = {};
        for (int read = 0; read < READS; read++) {
            MessageDigest digest = DigestUtils.getSha256Digest();
            OutputStream file = new DigestOutputStream(Files.newOutputStream(draft), digest);
            long entries = BackupFile.write(file, header, live().find().sort(Sorts.ascending("_id")));
            byte[] now = digest.digest();
            if (Arrays.equals(before, now)) {
                return entries + " entries, the same in two reads";
            }
            before = now;
        }
        throw new FatalError("The entries changed during each of " + READS + " reads, and this database gives no"
                + " snapshot to read from. No backup was written. Pause the writes, or use a replica set.");
    }

    private MongoCollection<RawBsonDocument> live() {
        return database.getCollection(StartupStore.LIVE, RawBsonDocument.class);
    }
}
