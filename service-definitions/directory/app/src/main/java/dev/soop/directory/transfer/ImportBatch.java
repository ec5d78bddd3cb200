package dev.soop.directory.transfer;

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
import dev.soop.directory.entry.ConfirmedTime;
import dev.soop.directory.entry.RequestError;
import dev.soop.directory.entry.Startup;
import dev.soop.directory.entry.StartupInput;
import dev.soop.directory.files.ListFile;
import dev.soop.directory.store.BulkInsert;
import dev.soop.directory.store.StartupBson;
import dev.soop.directory.store.UniqueField;
import dev.soop.directory.transfer.ImportResult.RowError;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.bson.Document;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** Consecutive rows of a file, checked, that go to the database in one command. */
final class ImportBatch {
    /** Far below MongoDB's 100,000 writes and 48 MB to a command, and the errors of all fit its 16 MB answer. */
    static final int MAX_ROWS = 5000;

    private static final int MAX_BYTES = 8 * 1024 * 1024;

    /** @param startup has a date only if the row gives one */
    private record ValidRow(ListFile.RowPosition place, Startup startup, boolean hasId) {}

    private final MongoCollection<Document> collection;
    private final ImportOptions options;
    private final RowMatcher matcher;
    private final List<WriteModel<RawBsonDocument>> writes = new ArrayList<>();
    private final List<RowError> errors = new ArrayList<>();
    private List<ValidRow> valid = new ArrayList<>();
    private int rows;
    private long bytes;

    ImportBatch(MongoCollection<Document> collection, ImportOptions options, RowMatcher matcher) {
        this.collection = collection;
        this.options = options;
        this.matcher = matcher;
    }

    void add(ListFile.ListRow row) {
        rows++;
        try {
            Map<String, Object> fields = row.fields().get();
            Startup startup = StartupInput.startup(fields, null);
            // Encoded here, the size is known, and the thread that writes has only bytes to send.
            RawBsonDocument raw = FastBsonEncoder.of(
                    isMatchedFirst() ? new Document(startup.details()) : StartupBson.document(startup));
            bytes += raw.getByteBuffer().remaining()
                    + (isMatchedFirst() ? 8L * startup.website().key().length() : 0);
            if (!isMatchedFirst()) {
                writes.add(new InsertOneModel<>(raw));
            }
            valid.add(new ValidRow(
                    row.place(),
                    fields.containsKey("confirmed") ? startup : startup.withConfirmed(null),
                    fields.containsKey("id")));
        } catch (RequestError e) {
            errors.add(RowError.invalid(row, e));
        }
    }

    boolean isFull() {
        return rows >= MAX_ROWS || bytes >= MAX_BYTES;
    }

    int rows() {
        return rows;
    }

    /** If it is unknown which of the valid rows last, the result has a failure. */
    ImportResult write() {
        long inserted;
        try {
            inserted = isMatchedFirst() && !valid.isEmpty() ? match() : 0;
        } catch (MongoException e) {
            return ImportResult.NOTHING.cancelled(ImportWriter.databaseFailed(
                    e,
                    "did not answer, so the import stopped before line "
                            + valid.get(0).place().line()));
        }
        try {
            return options.dryRun() || writes.isEmpty() ? result(inserted, valid.size() - inserted, 0, null) : send();
        } catch (MongoException e) {
            String message = "did not confirm the rows from line "
                    + valid.get(0).place().line() + " to line "
                    + valid.get(valid.size() - 1).place().line()
                    + ", which may or may not last; later rows were not tried";
            return result(0, 0, valid.size(), ImportWriter.databaseFailed(e, message));
        }
    }

    /** An insert leaves it to the unique indexes, which is quicker. */
    private boolean isMatchedFirst() {
        return options.dryRun() || options.mode() == ImportMode.UPSERT;
    }

    /** Keeps the rows that can be written, and returns how many of them are new. */
    private long match() {
        if (!options.dryRun() || options.mode() != ImportMode.REPLACE_ALL) {
            load(valid);
        }
        List<ValidRow> accepted = new ArrayList<>();
        long inserted = 0;
        for (ValidRow row : valid) {
            RowMatcher.Match match = options.mode() == ImportMode.UPSERT
                    ? matcher.upsert(row.startup(), row.hasId(), row.place().line())
                    : matcher.insert(row.startup());
            if (match.taken() != null) {
                refuse(row, match.taken(), match.met());
                continue;
            }
            accepted.add(row);
            inserted += match.met() == null ? 1 : 0;
            if (!options.dryRun()) {
                writes.add(update(match));
            }
        }
        valid = accepted;
        return inserted;
    }

    private void load(List<ValidRow> some) {
        if (!options.dryRun()) {
            matcher.forget();
        }
        matcher.load(collection, some.stream().map(ValidRow::startup).toList());
    }

    /** If someone has changed the entry's name or website since it was matched, its id refuses the row. */
    private static WriteModel<RawBsonDocument> update(RowMatcher.Match match) {
        Startup entry = match.entry();
        RowMatcher.Holder met = Objects.requireNonNullElse(match.met(), RowMatcher.Holder.of(entry));
        Document change = StartupBson.change(entry, met.websiteKey());
        if (entry.confirmed() == null) {
            change.append("$setOnInsert", new Document(StartupBson.CONFIRMED, Date.from(ConfirmedTime.now())));
        }
        Document same = new Document(StartupBson.ID, entry.id().stored())
                .append(StartupBson.NAME_KEY, met.nameKey())
                .append(StartupBson.WEBSITE_KEY, met.websiteKey());
        return new UpdateOneModel<>(same, FastBsonEncoder.of(change), new UpdateOptions().upsert(true));
    }

    private ImportResult send() {
        BulkWriteResult result;
        List<BulkWriteError> refused = List.of();
        try {
            result = collection
                    .withDocumentClass(RawBsonDocument.class)
                    .bulkWrite(writes, new BulkWriteOptions().ordered(false));
        } catch (MongoBulkWriteException e) {
            result = e.getWriteResult();
            refused = BulkInsert.itemErrors(e);
            explain(refused);
        }
        int written = writes.size() - refused.size();
        int inserted = isMatchedFirst() ? result.getUpserts().size() : written;
        return result(inserted, written - inserted, 0, null);
    }

    private void explain(List<BulkWriteError> refused) {
        try {
            load(refused.stream().map(error -> valid.get(error.getIndex())).toList());
        } catch (MongoException e) {
            // The writes are confirmed, and the errors only lack the entries that they met.
            matcher.forget();
        }
        for (BulkWriteError error : refused) {
            ValidRow row = valid.get(error.getIndex());
            Optional<UniqueField> taken = UniqueField.refusedBy(error.getMessage());
            if (taken.isPresent()) {
                refuse(row, taken.get(), matcher.holder(row.startup(), taken.get()));
            } else {
                BulkInsert.ItemError item = BulkInsert.describe(error, 0);
                errors.add(
                        RowError.refused(row.place(), row.startup(), item.code(), item.field(), item.message(), null));
            }
        }
    }

    private void refuse(ValidRow row, UniqueField taken, RowMatcher.@Nullable Holder met) {
        if (met != null) {
            matcher.noteRefused(row.startup(), met, row.place().line());
        }
        errors.add(RowError.refused(
                row.place(),
                row.startup(),
                UniqueField.DUPLICATE_CODE,
                taken.label,
                taken.label + " " + UniqueField.TAKEN,
                met == null ? null : new ImportResult.Existing(met.id(), met.name(), met.website())));
    }

    private ImportResult result(long inserted, long updated, long unconfirmed, @Nullable RequestError failure) {
        errors.sort(Comparator.comparingLong(RowError::index));
        return new ImportResult(rows, inserted, updated, unconfirmed, errors.size(), errors, failure);
    }
}
