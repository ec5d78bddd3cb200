package dev.soop.directory.store;

import com.mongodb.MongoBulkWriteException;
import com.mongodb.bulk.BulkWriteError;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.InsertManyOptions;
import dev.soop.directory.entry.RequestError;
import dev.soop.directory.entry.StartupInput;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.apiguardian.api.API;
import org.bson.Document;
import org.jspecify.annotations.Nullable;

/**
 * Inserts a batch of unchecked items. An invalid item counts as a failed insert at its place: in order, the items
 * before the first failure of either kind go in and the rest are not tried.
 */
@API(status = API.Status.INTERNAL)
public final class BulkInsert {
    /** MongoDB's own code for a document that fails validation. */
    public static final int INVALID_CODE = 121;

    static final String INVALID = "is refused by the collection's validator";

    /** The API writes this, and each error, as JSON. */
    record BulkResult(int inserted, List<ItemError> errors) {}

    /** @param index the item's place in the batch, from 0 */
    public record ItemError(int index, int code, @Nullable String field, String message) {}

    private BulkInsert() {}

    static BulkResult run(MongoCollection<Document> collection, List<?> items, boolean ordered) {
        List<Document> documents = new ArrayList<>();
        List<Integer> places = new ArrayList<>();
        List<ItemError> errors = new ArrayList<>();
        for (int index = 0; index < items.size() && (!ordered || errors.isEmpty()); index++) {
            try {
                documents.add(StartupBson.document(StartupInput.startup(items.get(index), null)));
                places.add(index);
            } catch (RequestError e) {
                errors.add(new ItemError(index, INVALID_CODE, e.firstField(), e.summary()));
            }
        }
        // Counted from the errors, since the embedded stand-in for MongoDB counts refused documents as inserted.
        List<BulkWriteError> refused = insert(collection, documents, ordered);
        refused.forEach(error -> errors.add(describe(error, places.get(error.getIndex()))));
        errors.sort(Comparator.comparingInt(ItemError::index));
        if (ordered && !refused.isEmpty()) {
            return new BulkResult(refused.get(0).getIndex(), errors.subList(0, 1));
        }
        return new BulkResult(documents.size() - refused.size(), errors);
    }

    private static List<BulkWriteError> insert(
            MongoCollection<Document> collection, List<Document> documents, boolean ordered) {
        try {
            if (!documents.isEmpty()) {
                collection.insertMany(documents, new InsertManyOptions().ordered(ordered));
            }
            return List.of();
        } catch (MongoBulkWriteException e) {
            return itemErrors(e);
        }
    }

    /** Anything but the refusal of an item leaves it unknown what was kept, so no count would be true: it is thrown. */
    public static List<BulkWriteError> itemErrors(MongoBulkWriteException e) {
        if (e.getWriteConcernError() != null
                || e.getWriteErrors().stream()
                        .anyMatch(error ->
                                error.getCode() != UniqueField.DUPLICATE_CODE && error.getCode() != INVALID_CODE)) {
            throw e;
        }
        return e.getWriteErrors();
    }

    public static ItemError describe(BulkWriteError error, int index) {
        if (error.getCode() == INVALID_CODE) {
            return new ItemError(index, INVALID_CODE, null, INVALID);
        }
        return UniqueField.refusedBy(error.getMessage())
                .map(field -> new ItemError(index, error.getCode(), field.label, field.label + " " + UniqueField.TAKEN))
                .orElseGet(() -> new ItemError(index, error.getCode(), null, "repeats a unique value"));
    }
}
