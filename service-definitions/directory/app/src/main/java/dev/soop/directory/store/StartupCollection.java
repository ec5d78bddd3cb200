package dev.soop.directory.store;

import com.mongodb.MongoCommandException;
import com.mongodb.MongoException;
import com.mongodb.MongoNamespace;
import com.mongodb.MongoServerException;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoDatabase;
import com.mongodb.client.model.Filters;
import dev.soop.directory.entry.ConfirmedTime;
import dev.soop.directory.entry.RequestError;
import dev.soop.directory.entry.Startup;
import dev.soop.directory.entry.StartupId;
import dev.soop.directory.entry.StartupInput;
import dev.soop.directory.entry.Website;
import dev.soop.directory.entry.WebsiteCheck;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.apiguardian.api.API;
import org.bson.Document;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/**
 * One collection of startups. Only its unique indexes decide what is a duplicate, and a change applies only to the
 * entry as it was read, so concurrent requests need no lock.
 */
@API(status = API.Status.INTERNAL)
public record StartupCollection(MongoDatabase database, String name, CollectionSchema schema) {
    private static final int NAMESPACE_EXISTS = 48;
    private static final int MAX_TRIES = 200;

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
        return new ListQuery(this).count(search);
    }

    public ResultPage list(SearchFilter search, ResultPage.@Nullable Cursor after, int limit) {
        return new ListQuery(this).page(search, after, limit);
    }

    /** The startups that were last confirmed at least this many days ago. */
    public ResultPage stale(int days, ResultPage.@Nullable Cursor after, int limit) {
        return new ListQuery(this).oldestFirst(unconfirmedFor(days), after, limit);
    }

    /** The startups whose website keeps failing, and that are stale or have not been confirmed since it began to. */
    public ResultPage toReview(int days, ResultPage.@Nullable Cursor after, int limit) {
        Bson since = Filters.expr(new Document("$lt", List.of("$" + StartupBson.CONFIRMED, "$check.since")));
        Bson failing = Filters.gte("check.failures", WebsiteCheck.FAILURES_FOR_REVIEW);
        return new ListQuery(this)
                .oldestFirst(Filters.and(failing, Filters.or(unconfirmedFor(days), since)), after, limit);
    }

    public static Bson unconfirmedFor(int days) {
        return Filters.lte(StartupBson.CONFIRMED, ConfirmedTime.daysAgo(days));
    }

    public Startup confirm(StartupId id) {
        return update(id, stored -> stored.withConfirmed(ConfirmedTime.now()));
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
        return update(startup.id(), stored -> startup);
    }

    /** Two patches of different fields both last. */
    public Startup patch(StartupId id, StartupInput.Patch patch) {
        return update(id, patch::applyTo);
    }

    public void delete(StartupId id) {
        if (collection().deleteOne(byId(id)).getDeletedCount() == 0) {
            throw RequestError.unknownId();
        }
    }

    public void delete(Website website) {
        if (collection()
                        .deleteOne(Filters.eq(StartupBson.WEBSITE_KEY, website.key()))
                        .getDeletedCount()
                == 0) {
            throw new RequestError(404, "website", "is not the website of any startup");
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

    private Startup update(StartupId id, UnaryOperator<Startup> change) {
        for (int tries = 0; tries < MAX_TRIES; tries++) {
            StartupRevision revision = new StartupRevision(this, id);
            Optional<Startup> changed = revision.replaceWith(change.apply(revision.startup()));
            if (changed.isPresent()) {
                return changed.get();
            }
        }
        throw new RequestError(503, "id", "is being changed by others all the time, so nothing was written; try again");
    }

    /** The server names only the first index that refused; the others are looked up, so that one answer tells all. */
    RuntimeException explained(MongoServerException failure, Document written, Bson others) {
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
