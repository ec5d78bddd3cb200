package dev.soop.directory;

import com.mongodb.MongoServerException;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoDatabase;
import com.mongodb.client.model.Filters;
import com.mongodb.client.model.FindOneAndUpdateOptions;
import com.mongodb.client.model.ReturnDocument;
import com.mongodb.client.model.Updates;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.bson.Document;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/**
 * One collection of startups. Only its unique indexes decide what is a duplicate, and every write is one atomic
 * command, so concurrent requests need no lock.
 */
record Startups(MongoDatabase database, String name, Schema schema) {
    MongoCollection<Document> collection() {
        return database.getCollection(name);
    }

    Startup get(StartupId id) {
        return Stored.startup(first(byId(id)).orElseThrow(Refusal::unknownId));
    }

    long count(Search search) {
        return new Listing(collection()).count(search);
    }

    Page list(Search search, Page.@Nullable Cursor after, int limit) {
        return new Listing(collection()).page(search, after, limit);
    }

    /** The startups that were last confirmed at least this many days ago. */
    Page stale(int days, Page.@Nullable Cursor after, int limit) {
        return new Listing(collection()).stale(Confirmed.now().minus(Duration.ofDays(days)), after, limit);
    }

    Startup confirm(StartupId id) {
        return patch(id, new Submission.Patch(null, null, Map.of(), List.of(), Confirmed.now()));
    }

    void add(Startup startup) {
        Document document = Stored.document(startup);
        try {
            indexed().insertOne(document);
        } catch (MongoServerException e) {
            throw explained(e, document, Filters.empty());
        }
    }

    /** Takes items as clients send them; see {@link BulkInsert}. */
    BulkInsert.Result addAll(List<?> items, boolean ordered) {
        return BulkInsert.run(indexed(), items, ordered);
    }

    Startup replace(Startup startup) {
        return update(startup.id(), Filters.empty(), Stored.content(startup), List.of())
                .orElseThrow(Refusal::unknownId);
    }

    /** Writes only the fields given, so two patches of different fields both last. */
    Startup patch(StartupId id, Submission.Patch patch) {
        Document set = Stored.identity(patch.name(), patch.website());
        patch.details().forEach((field, value) -> set.append(Stored.DETAILS + "." + field, value));
        if (patch.confirmed() != null) {
            set.append(Stored.CONFIRMED, patch.confirmed());
        }
        if (set.isEmpty() && patch.removed().isEmpty()) {
            return get(id);
        }
        return update(id, hasRoomFor(patch), set, patch.removed())
                .orElseThrow(() -> first(byId(id)).isEmpty() ? Refusal.unknownId() : Details.tooMany());
    }

    void delete(StartupId id) {
        if (collection().deleteOne(byId(id)).getDeletedCount() == 0) {
            throw Refusal.unknownId();
        }
    }

    /**
     * Looks at the indexes before every write that could make a duplicate. A database that was emptied or restored
     * under a running app would otherwise get the collection back without them.
     */
    MongoCollection<Document> indexed() {
        schema.ensure(collection());
        return collection();
    }

    private Optional<Startup> update(StartupId id, Bson condition, Document set, List<String> removed) {
        List<Bson> changes = new ArrayList<>();
        set.forEach((field, value) -> changes.add(Updates.set(field, value)));
        removed.forEach(field -> changes.add(Updates.unset(Stored.DETAILS + "." + field)));
        try {
            FindOneAndUpdateOptions after = new FindOneAndUpdateOptions().returnDocument(ReturnDocument.AFTER);
            Document updated =
                    indexed().findOneAndUpdate(Filters.and(byId(id), condition), Updates.combine(changes), after);
            return Optional.ofNullable(updated).map(Stored::startup);
        } catch (MongoServerException e) {
            throw explained(e, set, Filters.ne(Stored.ID, id.stored()));
        }
    }

    /** The limit on free fields as a condition of the update itself, where no other patch can come between. */
    private static Bson hasRoomFor(Submission.Patch patch) {
        if (patch.details().isEmpty()) {
            return Filters.empty();
        }
        List<String> touched = new ArrayList<>(patch.details().keySet());
        touched.addAll(patch.removed());
        Document fields =
                new Document("$objectToArray", new Document("$ifNull", List.of("$" + Stored.DETAILS, new Document())));
        Document names = new Document(
                "$map", new Document("input", fields).append("as", "field").append("in", "$$field.k"));
        Document untouched = new Document("$setDifference", List.of(names, new Document("$literal", touched)));
        int room = Details.MAX_FIELDS - patch.details().size();
        return Filters.expr(new Document("$lte", List.of(new Document("$size", untouched), room)));
    }

    /** The server names only the first index that refused; the others are looked up, so that one answer tells all. */
    private RuntimeException explained(MongoServerException failure, Document written, Bson others) {
        if (failure.getCode() == BulkInsert.INVALID_CODE) {
            return Refusal.invalid("body", BulkInsert.INVALID);
        }
        if (failure.getCode() != UniqueField.DUPLICATE_CODE) {
            return failure;
        }
        Optional<UniqueField> refused = UniqueField.refusedBy(String.valueOf(failure.getMessage()));
        Map<String, List<String>> errors = new LinkedHashMap<>();
        for (UniqueField field : UniqueField.values()) {
            Object value = written.get(field.key);
            if (refused.equals(Optional.of(field))
                    || (value != null
                            && first(Filters.and(Filters.eq(field.key, value), others))
                                    .isPresent())) {
                errors.put(field.label, List.of(UniqueField.TAKEN));
            }
        }
        return errors.isEmpty() ? new Refusal(409, "body", "repeats a unique value") : new Refusal(409, errors);
    }

    Optional<Document> first(Bson filter) {
        return Optional.ofNullable(collection().find(filter).first());
    }

    static Bson byId(StartupId id) {
        return Filters.eq(Stored.ID, id.stored());
    }
}
