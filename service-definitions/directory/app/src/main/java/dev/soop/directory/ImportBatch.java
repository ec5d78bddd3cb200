package dev.soop.directory;

import static java.util.Objects.requireNonNull;

import com.mongodb.MongoBulkWriteException;
import com.mongodb.MongoException;
import com.mongodb.bulk.BulkWriteError;
import com.mongodb.bulk.BulkWriteResult;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.BulkWriteOptions;
import com.mongodb.client.model.Filters;
import com.mongodb.client.model.UpdateOneModel;
import com.mongodb.client.model.UpdateOptions;
import dev.soop.directory.ImportResult.Place;
import dev.soop.directory.ImportResult.RowError;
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

    private final MongoCollection<Document> collection;
    private final boolean upsert;
    private final List<RawBsonDocument> inserts = new ArrayList<>();
    private final List<UpdateOneModel<Document>> updates = new ArrayList<>();
    private final List<Place> places = new ArrayList<>();
    private final List<RowError> invalid = new ArrayList<>();
    private long bytes;

    ImportBatch(MongoCollection<Document> collection, boolean upsert) {
        this.collection = collection;
        this.upsert = upsert;
    }

    void add(Rows.Row row) {
        try {
            Object fields = row.fields().get();
            Startup startup = Submission.startup(fields, null);
            if (upsert) {
                updates.add(update(startup, (Map<?, ?>) requireNonNull(fields)));
            } else {
                inserts.add(encoded(Stored.document(startup)));
            }
            places.add(row.place());
        } catch (Refusal e) {
            invalid.add(RowError.invalid(row.place(), e));
        }
    }

    boolean isFull() {
        return rows() >= MAX_ROWS || bytes >= MAX_BYTES;
    }

    int rows() {
        return places.size() + invalid.size();
    }

    ImportResult write() {
        try {
            if (!upsert) {
                List<BulkWriteError> refused =
                        BulkInsert.insert(collection.withDocumentClass(RawBsonDocument.class), inserts, false);
                return result(places.size() - refused.size(), refused);
            }
            return updates.isEmpty() ? result(0, List.of()) : upsert();
        } catch (MongoException e) {
            String message = "did not confirm the rows from line "
                    + places.get(0).line() + " to line "
                    + places.get(places.size() - 1).line() + ", which may or may not last; later rows were not tried";
            Refusal failure = ImportWriter.databaseFailed(e, message);
            return new ImportResult(rows(), 0, 0, places.size(), invalid.size(), invalid, List.of(), failure);
        }
    }

    private ImportResult upsert() {
        try {
            BulkWriteResult written = collection.bulkWrite(updates, new BulkWriteOptions().ordered(false));
            return result(written.getUpserts().size(), List.of());
        } catch (MongoBulkWriteException e) {
            return result(e.getWriteResult().getUpserts().size(), BulkInsert.verdicts(e));
        }
    }

    private ImportResult result(int inserted, List<BulkWriteError> refused) {
        List<RowError> errors = new ArrayList<>(invalid);
        for (BulkWriteError error : refused) {
            BulkInsert.ItemError item = BulkInsert.describe(error, error.getIndex());
            errors.add(RowError.at(places.get(item.index()), item.code(), item.field(), item.message()));
        }
        errors.sort(Comparator.comparingLong(RowError::index));
        int updated = places.size() - refused.size() - inserted;
        return new ImportResult(rows(), inserted, updated, 0, errors.size(), errors, List.of(), null);
    }

    /** A row is the entry with its id or, if it has none, the entry with its website. Without a date it keeps the stored one. */
    private UpdateOneModel<Document> update(Startup startup, Map<?, ?> given) {
        boolean hasId = given.get("id") != null || given.get(Stored.ID) != null;
        Document content = Stored.content(startup);
        Document ifNew =
                hasId ? new Document() : new Document(Stored.ID, startup.id().stored());
        if (Objects.toString(given.get(Stored.CONFIRMED), "").isEmpty()) {
            ifNew.append(Stored.CONFIRMED, content.remove(Stored.CONFIRMED));
        }
        Document change = new Document("$set", content);
        if (!ifNew.isEmpty()) {
            change.append("$setOnInsert", ifNew);
        }
        return new UpdateOneModel<>(
                hasId
                        ? Filters.eq(startup.id().stored())
                        : Filters.eq(Stored.WEBSITE_KEY, startup.website().key()),
                encoded(change),
                new UpdateOptions().upsert(true));
    }

    /** Encoded here, the size is known, and the thread that writes has only bytes to send. */
    private RawBsonDocument encoded(Document document) {
        RawBsonDocument raw = RawBson.of(document);
        bytes += raw.getByteBuffer().remaining();
        return raw;
    }
}
