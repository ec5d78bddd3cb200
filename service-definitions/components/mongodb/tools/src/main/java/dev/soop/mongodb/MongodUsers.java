package dev.soop.mongodb;

import com.mongodb.client.MongoDatabase;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.bson.Document;

/**
 * Makes a running mongod's users match the accounts. It logs in as MongoDB's internal user, whose password is the
 * server's key file: so mongod needs no start without authentication, and no old password is needed to set a new one.
 */
final class MongodUsers {
    private static final Document OURS = new Document("managedBy", "soop");
    private static final Document JOURNALED = new Document("w", 1).append("j", true);

    private MongodUsers() {}

    /** Safe to repeat after being cut short anywhere. */
    static void apply(MongoDatabase admin, Accounts accounts) {
        Set<String> existing = new HashSet<>();
        for (Document user : admin.runCommand(new Document("usersInfo", 1)).getList("users", Document.class)) {
            String name = user.getString("user");
            existing.add(name);
            if (OURS.equals(user.get("customData")) && accounts.passwordOf(name).isEmpty()) {
                admin.runCommand(new Document("dropUser", name).append("writeConcern", JOURNALED));
            }
        }
        List<Document> own = List.of(role("readWrite", accounts.database()), role("dbAdmin", accounts.database()));
        admin.runCommand(put(existing, accounts.user(), accounts.password(), own));
        admin.runCommand(put(existing, Accounts.ROOT, accounts.rootPassword(), List.of(role("root", "admin"))));
    }

    private static Document put(Set<String> existing, String user, String password, List<Document> roles) {
        return new Document(existing.contains(user) ? "updateUser" : "createUser", user)
                .append("pwd", password)
                .append("roles", roles)
                .append("customData", OURS)
                .append("mechanisms", List.of(Scram.MECHANISM))
                .append("writeConcern", JOURNALED);
    }

    private static Document role(String role, String database) {
        return new Document("role", role).append("db", database);
    }
}
