package dev.soop.directory.store;

import com.mongodb.MongoCommandException;
import com.mongodb.client.model.Filters;
import java.util.Map;
import org.apiguardian.api.API;
import org.bson.Document;

/**
 * The rules by which the database itself refuses a document. They hold at the level "moderate", so a document that
 * broke them before they came can still be mended.
 *
 * @param json parsed only when needed, which is not at the start of the app
 */
@API(status = API.Status.INTERNAL)
public record CollectionValidator(String json) {
    public static final int UNAUTHORIZED = 13;
    private static final int COMMAND_NOT_FOUND = 59;
    private static final String PRESENT = "up to date";
    private static final String UNSUPPORTED = "skipped: this database has no validators";
    private static final String FORBIDDEN =
            "skipped: the user may not run collMod; grant it the role dbAdmin and migrate again";

    /** Returns what was done, for the operator. */
    public String apply(StartupCollection startups) {
        if (options().isEmpty()) {
            return "skipped: schema.json declares none";
        }
        boolean present = isOn(startups);
        try {
            // Sent even if present: its write concern also waits for what an earlier run left unconfirmed.
            startups.run("collMod", options());
        } catch (MongoCommandException e) {
            return switch (e.getCode()) {
                case UNAUTHORIZED -> present ? PRESENT : FORBIDDEN;
                case COMMAND_NOT_FOUND -> UNSUPPORTED;
                default -> throw e;
            };
        }
        if (present) {
            return PRESENT;
        }
        return isOn(startups) ? "set" : UNSUPPORTED;
    }

    Map<String, ?> options() {
        Document rules = Document.parse(json);
        return rules.isEmpty()
                ? Map.of()
                : Map.of("validator", rules, "validationLevel", "moderate", "validationAction", "error");
    }

    private boolean isOn(StartupCollection startups) {
        for (Document found : startups.database().listCollections().filter(Filters.eq("name", startups.name()))) {
            if (startups.name().equals(found.get("name"))) {
                return Document.parse(json)
                        .equals(found.get("options", new Document()).get("validator"));
            }
        }
        return false;
    }
}
