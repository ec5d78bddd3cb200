package dev.soop.directory.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.mongodb.MongoServerException;
import com.mongodb.client.MongoCollection;
import dev.soop.directory.entry.RequestError;
import dev.soop.directory.entry.Startup;
import dev.soop.directory.entry.StartupId;
import java.util.List;
import java.util.UUID;
import org.apiguardian.api.API;
import org.bson.Document;

/** A startup as it was read, to be overwritten only while it is still so. Confirming it meanwhile does not count. */
@API(status = API.Status.INTERNAL)
public final class StartupRevision {
    private final MongoCollection<Document> collection;
    private final Startup startup;
    private final Document seen = new Document();

    public StartupRevision(StartupCollection startups, StartupId id) {
        collection = startups.indexed();
        Document stored = startups.first(StartupCollection.byId(id)).orElseThrow(RequestError::unknownId);
        startup = StartupBson.startup(stored);
        List.of(StartupBson.ID, "name", "website", StartupBson.DETAILS)
                .forEach(field -> seen.append(field, stored.get(field)));
    }

    public Startup startup() {
        return startup;
    }

    /** A digest of the content, which a form carries to tell what its writer saw. */
    public String version() {
        return UUID.nameUUIDFromBytes(seen.toJson().getBytes(UTF_8)).toString();
    }

    /** False if the startup has changed or gone since it was read. */
    public boolean replaceWith(Startup wanted) {
        try {
            Document change = new Document("$set", StartupBson.content(wanted));
            return collection.updateOne(seen, change).getMatchedCount() > 0;
        } catch (MongoServerException e) {
            if (e.getCode() != UniqueField.DUPLICATE_CODE) {
                throw e;
            }
            String field = UniqueField.refusedBy(String.valueOf(e.getMessage()))
                    .map(unique -> unique.label)
                    .orElse("entry");
            throw new RequestError(409, field, UniqueField.TAKEN);
        }
    }
}
