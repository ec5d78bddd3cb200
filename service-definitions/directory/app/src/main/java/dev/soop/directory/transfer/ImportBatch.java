package dev.soop.directory.transfer;

import static java.util.Objects.requireNonNull;

import com.mongodb.MongoBulkWriteException;
import com.mongodb.MongoException;
import com.mongodb.bulk.BulkWriteError;
import com.mongodb.bulk.BulkWriteResult;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.BulkWriteOptions;
import com.mongodb.client.model.InsertOneModel;
import com.mongodb.client.model.UpdateOneModel;
import com.mongodb.client.model.UpdateOptions;
import com.mongodb.client.model.WriteModel;
import dev.soop.directory.entry.RequestError;
import dev.soop.directory.entry.Startup;
import dev.soop.directory.entry.StartupInput;
import dev.soop.directory.store.BulkInsert;
import dev.soop.directory.store.StartupBson;
import dev.soop.directory.transfer.ImportResult.RowError;
import dev.soop.directory.transfer.ImportResult.RowPosition;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.bson.Document;
import org.bson.RawBsonDocument;

/** Consecutive rows of a file, checked and encoded, that go to the database in one command. */
final class ImportBatch {
    /** Far below MongoDB's 100,000 writes and 48 MB to a command, and the errors of all fit its 16 MB answer. */
    static final int MAX_ROWS = 5000;

    private static final int MAX_BYTES = 4 * 1024 * 1024;

    private final MongoCollection<RawBsonDocument> collection;
    private final boolean upsert;
    private final List<WriteModel<RawBsonDocument>> writes = new ArrayList<>();
    private final List<RowPosition> places = new ArrayList<>();
    private final List<RowError> invalid = new ArrayList<>();
    private long bytes;

    ImportBatch(MongoCollection<Document> collection, boolean upsert) {
        this.collection = collection.withDocumentClass(RawBsonDocument.class);
        this.upsert = upsert;
    }

    void add(RowReader.ImportRow row) {
        try {
            Object fields = row.fields().get();
            Startup startup = StartupInput.startup(fields, null);
            if (upsert) {
                writes.add(update(startup, (Map<?, ?>) requireNonNull(fields)));
            } else {
                writes.add(new InsertOneModel<>(encoded(StartupBson.document(startup))));
            }
            places.add(row.place());
        } catch (RequestError e) {
            invalid.add(RowError.invalid(row.place(), e));
        }
    }

    boolean isFull() {
        return rows() >= MAX_ROWS || bytes >= MAX_BYTES;
    }

    int rows() {
        return places.size() + invalid.size();
    }

    /** If it is unknown which of the valid rows last, the result has a failure. */
    ImportResult write() {
        try {
            return places.isEmpty() ? result(0, List.of()) : send();
        } catch (MongoException e) {
            String message = "did not confirm the rows from line "
                    + places.get(0).line() + " to line "
                    + places.get(places.size() - 1).line() + ", which may or may not last; later rows were not tried";
            RequestError failure = ImportWriter.databaseFailed(e, message);
            return new ImportResult(rows(), 0, 0, places.size(), invalid.size(), invalid, List.of(), failure);
        }
    }

    private ImportResult send() {
        try {
            BulkWriteResult written = collection.bulkWrite(writes, new BulkWriteOptions().ordered(false));
            return result(written.getUpserts().size(), List.of());
        } catch (MongoBulkWriteException e) {
            return result(e.getWriteResult().getUpserts().size(), BulkInsert.itemErrors(e));
        }
    }

    private ImportResult result(int upserted, List<BulkWriteError> refused) {
        List<RowError> errors = new ArrayList<>(invalid);
        for (BulkWriteError error : refused) {
            BulkInsert.ItemError item = BulkInsert.describe(error, error.getIndex());
            errors.add(RowError.at(places.get(item.index()), item.code(), item.field(), item.message()));
        }
        errors.sort(Comparator.comparingLong(RowError::index));
        int written = places.size() - refused.size();
        int inserted = upsert ? upserted : written;
        return new ImportResult(rows(), inserted, written - inserted, 0, errors.size(), errors, List.of(), null);
    }

    /** A row is the entry with its id or else the one with its website. Without a date it keeps the stored one. */
    private WriteModel<RawBsonDocument> update(Startup startup, Map<?, ?> given) {
        boolean hasId = given.get("id") != null || given.get(StartupBson.ID) != null;
        Document content = StartupBson.content(startup);
        Object id = startup.id().stored();
        Document ifNew = hasId ? new Document() : new Document(StartupBson.ID, id);
        if (Objects.toString(given.get(StartupBson.CONFIRMED), "").isEmpty()) {
            ifNew.append(StartupBson.CONFIRMED, content.remove(StartupBson.CONFIRMED));
        }
        Document change = new Document("$set", content);
        if (!ifNew.isEmpty()) {
            change.append("$setOnInsert", ifNew);
        }
        Document same = hasId
                ? new Document(StartupBson.ID, id)
                : new Document(StartupBson.WEBSITE_KEY, startup.website().key());
        return new UpdateOneModel<>(same, encoded(change), new UpdateOptions().upsert(true));
    }

    /** Encoded here, the size is known, and the thread that writes has only bytes to send. */
    private RawBsonDocument encoded(Document document) {
        RawBsonDocument raw = FastBsonEncoder.of(document);
        bytes += raw.getByteBuffer().remaining();
        return raw;
    }
}
