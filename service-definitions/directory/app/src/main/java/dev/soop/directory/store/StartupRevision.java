package dev.soop.directory.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.mongodb.MongoServerException;
import com.mongodb.client.model.Filters;
import com.mongodb.client.model.FindOneAndUpdateOptions;
import com.mongodb.client.model.ReturnDocument;
import dev.soop.directory.entry.RequestError;
import dev.soop.directory.entry.Startup;
import dev.soop.directory.entry.StartupId;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.apiguardian.api.API;
import org.bson.Document;
import org.bson.conversions.Bson;

/** A startup as it was read, to be overwritten only while it is still so. Confirming it meanwhile does not count. */
@API(status = API.Status.INTERNAL)
public final class StartupRevision {
    private final StartupCollection startups;
    private final boolean hasContact;
    private final Startup startup;
    private final Document seen = new Document();

    public StartupRevision(StartupCollection startups, StartupId id) {
        this.startups = startups;
        Document stored = startups.first(StartupCollection.byId(id)).orElseThrow(RequestError::unknownId);
        startup = StartupBson.startup(stored);
        hasContact = stored.containsKey(StartupBson.CONTACT);
        List.of(StartupBson.ID, "name", "website", StartupBson.DETAILS)
                .forEach(field -> seen.append(field, stored.get(field)));
    }

    public Startup startup() {
        return startup;
    }

    public boolean hasContact() {
        return hasContact;
    }

    /** A digest of the content, which a form carries to tell what its writer saw. */
    public String version() {
        return UUID.nameUUIDFromBytes(seen.toJson().getBytes(UTF_8)).toString();
    }

    /** The stored result. Empty if the startup has changed or gone since it was read. */
    public Optional<Startup> replaceWith(Startup wanted) {
        Document change = StartupBson.change(wanted, startup.website().key());
        try {
            FindOneAndUpdateOptions after = new FindOneAndUpdateOptions().returnDocument(ReturnDocument.AFTER);
            return Optional.ofNullable(startups.indexed().findOneAndUpdate(seen, change, after))
                    .map(StartupBson::startup);
        } catch (MongoServerException e) {
            Bson others = Filters.ne(StartupBson.ID, startup.id().stored());
            throw startups.explained(e, change.get("$set", new Document()), others);
        }
    }
}
