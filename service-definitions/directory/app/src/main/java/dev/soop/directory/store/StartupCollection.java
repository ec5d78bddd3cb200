package dev.soop.directory.store;

import com.mongodb.MongoCommandException;
import com.mongodb.MongoException;
import com.mongodb.MongoNamespace;
import com.mongodb.MongoServerException;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoDatabase;
import com.mongodb.client.model.Filters;
import com.mongodb.client.model.FindOneAndUpdateOptions;
import com.mongodb.client.model.ReturnDocument;
import com.mongodb.client.model.Updates;
import dev.soop.directory.entry.ConfirmedTime;
import dev.soop.directory.entry.FreeFields;
import dev.soop.directory.entry.RequestError;
import dev.soop.directory.entry.Startup;
import dev.soop.directory.entry.StartupId;
import dev.soop.directory.entry.StartupInput;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apiguardian.api.API;
import org.bson.Document;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/**
 * One collection of startups. Only its unique indexes decide what is a duplicate, and every write is one atomic
 * command, so concurrent requests need no lock.
 */
@API(status = API.Status.INTERNAL)
public record StartupCollection(MongoDatabase database, String name, CollectionSchema schema) {
    private static final int NAMESPACE_EXISTS = 48;

    public MongoCollection<Document> collection() {
        return database.getCollection(name);
    }

    public MongoNamespace namespace() {
        return collection().getNamespace();
    }

    /**
     * Creates it with a validator, unless it exists. Unlike setting one later, this needs only the role readWrite.
     *
     * @param options those of a backup; without a validator in them, this release's are used
     */
    public void create(Map<String, ?> options) {
        try {
            run(
                    "create",
                    options.containsKey("validator")
                            ? options
                            : schema.validator().options());
        } catch (MongoCommandException e) {
            if (e.getCode() != NAMESPACE_EXISTS) {
                throw e;
            }
        }
    }

    /** Runs a command that writes. To such a one the driver adds no write concern, and it ignores a failed one. */
    public void run(String command, Map<String, ?> options) {
        Document request = new Document(command, name);
        request.putAll(options);
        request.put("writeConcern", database.getWriteConcern().asDocument());
        if (database.runCommand(request).get("writeConcernError") instanceof Document error) {
            throw new MongoException(command + " was not confirmed: " + error.get("errmsg"));
        }
    }

    public Startup get(StartupId id) {
        return StartupBson.startup(first(byId(id)).orElseThrow(RequestError::unknownId));
    }

    public long count(SearchFilter search) {
        return new ListQuery(collection()).count(search);
    }

    public ResultPage list(SearchFilter search, ResultPage.@Nullable Cursor after, int limit) {
        return new ListQuery(collection()).page(search, after, limit);
    }

    /** The startups that were last confirmed at least this many days ago. */
    public ResultPage stale(int days, ResultPage.@Nullable Cursor after, int limit) {
        return new ListQuery(collection()).stale(ConfirmedTime.now().minus(Duration.ofDays(days)), after, limit);
    }

    public Startup confirm(StartupId id) {
        return patch(id, new StartupInput.Patch(null, null, Map.of(), List.of(), ConfirmedTime.now()));
    }

    public void add(Startup startup) {
        Document document = StartupBson.document(startup);
        try {
            indexed().insertOne(document);
        } catch (MongoServerException e) {
            throw explained(e, document, Filters.empty());
        }
    }

    /** Takes items as clients send them; see {@link BulkInsert}. */
    public BulkInsert.BulkResult addAll(List<?> items, boolean ordered) {
        return BulkInsert.run(indexed(), items, ordered);
    }

    public Startup replace(Startup startup) {
        return update(startup.id(), Filters.empty(), StartupBson.content(startup), List.of())
                .orElseThrow(RequestError::unknownId);
    }

    /** Writes only the fields given, so two patches of different fields both last. */
    public Startup patch(StartupId id, StartupInput.Patch patch) {
        Document set = StartupBson.identity(patch.name(), patch.website());
        patch.details().forEach((field, value) -> set.append(StartupBson.DETAILS + "." + field, value));
        if (patch.confirmed() != null) {
            set.append(StartupBson.CONFIRMED, patch.confirmed());
        }
        if (set.isEmpty() && patch.removed().isEmpty()) {
            return get(id);
        }
        return update(id, hasRoomFor(patch), set, patch.removed())
                .orElseThrow(() -> first(byId(id)).isEmpty() ? RequestError.unknownId() : FreeFields.tooMany());
    }

    public void delete(StartupId id) {
        if (collection().deleteOne(byId(id)).getDeletedCount() == 0) {
            throw RequestError.unknownId();
        }
    }

    /**
     * Looks at the indexes before every write that could make a duplicate. A database that was emptied or restored
     * under a running app would otherwise get the collection back without them.
     */
    public MongoCollection<Document> indexed() {
        schema.ensure(collection());
        return collection();
    }

    private Optional<Startup> update(StartupId id, Bson condition, Document set, List<String> removed) {
        List<Bson> changes = new ArrayList<>();
        set.forEach((field, value) -> changes.add(Updates.set(field, value)));
        removed.forEach(field -> changes.add(Updates.unset(StartupBson.DETAILS + "." + field)));
        try {
            FindOneAndUpdateOptions after = new FindOneAndUpdateOptions().returnDocument(ReturnDocument.AFTER);
            Document updated =
                    indexed().findOneAndUpdate(Filters.and(byId(id), condition), Updates.combine(changes), after);
            return Optional.ofNullable(updated).map(StartupBson::startup);
        } catch (MongoServerException e) {
            throw explained(e, set, Filters.ne(StartupBson.ID, id.stored()));
        }
    }

    /** The limit on free fields as a condition of the update itself, where no other patch can come between. */
    private static Bson hasRoomFor(StartupInput.Patch patch) {
        if (patch.details().isEmpty()) {
            return Filters.empty();
        }
        List<String> touched = new ArrayList<>(patch.details().keySet());
        touched.addAll(patch.removed());
        Document fields = new Document(
                "$objectToArray", new Document("$ifNull", List.of("$" + StartupBson.DETAILS, new Document())));
        Document names = new Document(
                "$map", new Document("input", fields).append("as", "field").append("in", "$$field.k"));
        Document untouched = new Document("$setDifference", List.of(names, new Document("$literal", touched)));
        int room = FreeFields.MAX_FIELDS - patch.details().size();
        return Filters.expr(new Document("$lte", List.of(new Document("$size", untouched), room)));
    }

    /** The server names only the first index that refused; the others are looked up, so that one answer tells all. */
    private RuntimeException explained(MongoServerException failure, Document written, Bson others) {
        if (failure.getCode() == BulkInsert.INVALID_CODE) {
            return RequestError.invalid("body", BulkInsert.INVALID);
        }
        if (failure.getCode() != UniqueField.DUPLICATE_CODE) {
            return failure;
        }
        Optional<UniqueField> refused = UniqueField.refusedBy(String.valueOf(failure.getMessage()));
        Map<String, List<String>> errors = new LinkedHashMap<>();
        for (UniqueField field : UniqueField.values()) {
            Object value = written.get(field.key);
            Bson holder = Filters.and(Filters.eq(field.key, value), others);
            if (refused.equals(Optional.of(field))
                    || (value != null && first(holder).isPresent())) {
                errors.put(field.label, List.of(UniqueField.TAKEN));
            }
        }
        return errors.isEmpty()
                ? new RequestError(409, "body", "repeats a unique value")
                : new RequestError(409, errors);
    }

    Optional<Document> first(Bson filter) {
        return Optional.ofNullable(collection().find(filter).first());
    }

    static Bson byId(StartupId id) {
        return Filters.eq(StartupBson.ID, id.stored());
    }
}
