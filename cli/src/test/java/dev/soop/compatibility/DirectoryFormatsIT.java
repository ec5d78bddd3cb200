package dev.soop.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.Filters;
import com.mongodb.client.model.Updates;
import dev.soop.base.Json;
import dev.soop.e2e.Doc;
import dev.soop.mongodb.Database;
import dev.soop.mongodb.Database.Engine;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.bson.BsonType;
import org.bson.Document;
import org.bson.conversions.Bson;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Today's directory and stand-in open what each release stored. */
@ParameterizedClass
@MethodSource(Fixtures.OF_EVERY_RELEASE)
class DirectoryFormatsIT {
    private static final String ENTRIES = """
            {"items": [
              {"id": "acme", "name": "Acme Räkeri", "website": "https://www.acme.example/",
               "confirmed": "2020-05-31T00:00:00Z",
               "city": "Oslo", "staff": 12, "share": 0.5, "hiring": true, "tags": ["fish", 1], "_stale": true},
              {"id": "65f000000000000000000001", "name": "Zenith", "website": "zenith.example",
               "confirmed": "2024-05-31T12:00:00.123Z", "_stale": true}]}""";

    @Parameter
    Fixtures fixtures;

    @TempDir
    Path folder;

    private Database database;
    private MongoClient client;
    private DirectoryJar directory;

    private void start(Engine engine) {
        database = Database.start(engine, folder.resolve("db"));
        client = MongoClients.create(database.uri());
        directory = new DirectoryJar(Build.today(), database.uri(), folder);
    }

    @AfterEach
    void stop() {
        if (database != null) {
            directory.close();
            client.close();
            database.close();
        }
    }

    @Test
    void documentsAreServedAfterMigrate() throws IOException {
        start(Engine.MONGOD);
        load("startups", "directory-documents.jsonl");

        directory.command("migrate").ok();

        assertServesTheEntries();
    }

    @Test
    void backupIsRestored() throws IOException {
        start(Engine.MONGOD);

        directory
                .command("restore", fixtures.path("directory.backup").toString())
                .ok();

        assertHasTheUniqueIndexes();
        assertServesTheEntries();
    }

    @Test
    void standInOpensItsData() throws IOException {
        Files.copy(
                fixtures.path("stand-in-data.mv"),
                Files.createDirectory(folder.resolve("db")).resolve("data.mv"));

        start(Engine.STAND_IN);

        assertHasTheUniqueIndexes();
        assertServesTheEntries();
    }

    @Test
    void leaseKeepsOtherImportsOutWhileItIsRenewedAndNoLonger() {
        start(Engine.MONGOD);
        directory.serve();
        MongoCollection<Document> leases = load("imports", "directory-lease.json");
        String file = "name,website\nNew,new.example\n";

        renew(leases, Instant.now());
        assertThat(directory.send("POST", "/api/startups/import", file).body()).contains("is already running");

        renew(leases, Instant.now().minusSeconds(120));
        assertThat(directory.send("POST", "/api/startups/import", file).body()).contains("\"inserted\":1");
    }

    /** As the release's holder would. The time in the fixture says nothing about this machine's clock. */
    private static void renew(MongoCollection<Document> leases, Instant time) {
        Bson dated = Filters.type("renewed", BsonType.DATE_TIME);
        assertThat(leases.updateOne(dated, Updates.set("renewed", time)).getMatchedCount())
                .isOne();
    }

    private void assertServesTheEntries() throws IOException {
        directory.serve();
        assertThat(list("").all("items.*")).isEqualTo(new Doc(Json.readObject(ENTRIES)).all("items.*"));
        // Each of these goes by keys that the release worked out.
        assertThat(list("?q=R%C3%84KERI").all("items.*.id")).containsExactly("acme");
        assertThat(list("?q=rak&city=oslo").all("items.*.id")).containsExactly("acme");
        assertThat(list("?website=ACME.example").all("items.*.id")).containsExactly("acme");
        HttpResponse<String> twin =
                directory.send("POST", "/api/startups", "{\"name\": \"ZENITH\", \"website\": \"other.example\"}");
        assertThat(twin.statusCode()).as(twin.body()).isEqualTo(409);
    }

    /** Asked before the app starts, since that would build them. */
    private void assertHasTheUniqueIndexes() {
        List<Document> indexes = collection("startups").listIndexes().into(new ArrayList<>());
        assertThat(indexes)
                .filteredOn(index -> index.getBoolean("unique", false))
                .flatExtracting(index -> index.get("key", Document.class).keySet())
                .contains("nameKey", "websiteKey");
    }

    private Doc list(String query) throws IOException {
        return new Doc(Json.readObject(
                directory.send("GET", "/api/startups" + query, null).body()));
    }

    private MongoCollection<Document> load(String name, String fixture) {
        collection(name)
                .insertMany(fixtures.read(fixture).lines().map(Document::parse).toList());
        return collection(name);
    }

    private MongoCollection<Document> collection(String name) {
        return client.getDatabase("directory").getCollection(name);
    }
}
