package dev.soop.directory;

import com.mongodb.MongoCommandException;
import com.mongodb.client.MongoDatabase;
import com.mongodb.client.model.Filters;
import org.bson.Document;

/**
 * The rules by which the database itself refuses a document. They hold at the level "moderate", so a document that
 * broke them before they came can still be mended.
 *
 * @param json parsed only when needed, which is not at the start of the app
 */
record Validator(String json) {
    static final int UNAUTHORIZED = 13;
    private static final int NAMESPACE_EXISTS = 48;
    private static final int COMMAND_NOT_FOUND = 59;
    private static final String PRESENT = "up to date";
    private static final String UNSUPPORTED = "skipped: this database has no validators";
    private static final String FORBIDDEN =
            "skipped: the user may not run collMod; grant it the role dbAdmin and migrate again";

    /** Unlike {@link #apply}, this needs no more than the role readWrite. */
    void create(MongoDatabase database, String collection) {
        create(database, command("create", collection));
    }

    static void create(MongoDatabase database, Document command) {
        try {
            Durability.run(database, command);
        } catch (MongoCommandException e) {
            if (e.getCode() != NAMESPACE_EXISTS) {
                throw e;
            }
        }
    }

    /** Returns what was done, for the operator. */
    String apply(MongoDatabase database, String collection) {
        if (Document.parse(json).isEmpty()) {
            return "skipped: schema.json declares none";
        }
        boolean present = isOn(database, collection);
        try {
            // Sent even if present: its write concern also waits for what an earlier run left unconfirmed.
            Durability.run(database, command("collMod", collection));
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
        return isOn(database, collection) ? "set" : UNSUPPORTED;
    }

    private Document command(String name, String collection) {
        Document rules = Document.parse(json);
        Document command = new Document(name, collection);
        return rules.isEmpty()
                ? command
                : command.append("validator", rules)
                        .append("validationLevel", "moderate")
                        .append("validationAction", "error");
    }

    private boolean isOn(MongoDatabase database, String collection) {
        for (Document found : database.listCollections().filter(Filters.eq("name", collection))) {
            if (collection.equals(found.get("name"))) {
                return Document.parse(json)
                        .equals(found.get("options", new Document()).get("validator"));
            }
        }
        return false;
    }
}
