package dev.soop.directory;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.mongodb.MongoServerException;
import com.mongodb.client.MongoCollection;
import java.util.List;
import java.util.UUID;
import org.bson.Document;

/** A startup as it was read, to be overwritten only while it is still so. Confirming it meanwhile does not count. */
final class Revision {
    private final MongoCollection<Document> collection;
    private final Startup startup;
    private final Document seen = new Document();

    Revision(Startups startups, StartupId id) {
        collection = startups.indexed();
        Document stored = startups.first(Startups.byId(id)).orElseThrow(Refusal::unknownId);
        startup = Stored.startup(stored);
        List.of(Stored.ID, "name", "website", Stored.DETAILS).forEach(field -> seen.append(field, stored.get(field)));
    }

    Startup startup() {
        return startup;
    }

    /** A digest of the content, which a form carries to tell what its writer saw. */
    String version() {
        return UUID.nameUUIDFromBytes(seen.toJson().getBytes(UTF_8)).toString();
    }

    /** False if the startup has changed or gone since it was read. */
    boolean replaceWith(Startup wanted) {
        try {
            Document change = new Document("$set", Stored.content(wanted));
            return collection.updateOne(seen, change).getMatchedCount() > 0;
        } catch (MongoServerException e) {
            if (e.getCode() != UniqueField.DUPLICATE_CODE) {
                throw e;
            }
            String field = UniqueField.refusedBy(String.valueOf(e.getMessage()))
                    .map(unique -> unique.label)
                    .orElse("entry");
            throw new Refusal(409, field, UniqueField.TAKEN);
        }
    }
}
