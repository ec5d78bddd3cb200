package dev.soop.compatibility;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoDatabase;
import com.mongodb.client.model.Filters;
import dev.soop.e2e.Spawned;
import dev.soop.mongodb.Database;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Map;
import org.bson.Document;
import org.bson.json.JsonMode;
import org.bson.json.JsonWriterSettings;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Has the released jars write what {@link DirectoryFormatsIT} opens. Only .ci/write-fixtures runs it. */
class DirectoryFixtureWriter {
    private static final String ENTRIES = """
            [{"id": "acme", "name": "Acme Räkeri", "website": "https://www.acme.example/", "confirmed": "2020-05-31",
              "city": "Oslo", "staff": 12, "share": 0.5, "hiring": true, "tags": ["fish", 1]},
             {"id": "65f000000000000000000001", "name": "Zenith", "website": "zenith.example",
              "confirmed": "2024-05-31T12:00:00.123Z"}]""";

    private final Build released = Build.released();
    private final Fixtures fixtures = Fixtures.draft();

    @TempDir
    Path folder;

    @Test
    void documentsBackupAndLeaseAreWrittenOnMongod() throws IOException {
        try (Database mongod = Database.start(Database.Engine.MONGOD, folder.resolve("db"));
                MongoClient client = MongoClients.create(mongod.uri());
                DirectoryJar directory = new DirectoryJar(released, mongod.uri(), folder)) {
            MongoDatabase database = client.getDatabase("directory");
            fill(directory);
            fixtures.write("directory-documents.jsonl", dump(database.getCollection("startups")));
            directory
                    .command("backup", fixtures.path("directory.backup").toString())
                    .ok();

            // The lease exists only while an import runs, so this one never ends.
            try (Socket upload = new Socket(InetAddress.getLoopbackAddress(), directory.port())) {
                String request = "POST /api/startups/import HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer %s\r\n"
                        + "Content-Length: 1000000\r\n\r\nname,website\n%s";
                upload.getOutputStream()
                        .write(request.formatted(DirectoryJar.TOKEN, "\n".repeat(200_000))
                                .getBytes(UTF_8));
                MongoCollection<Document> leases = database.getCollection("imports");
                await().atMost(Duration.ofSeconds(20))
                        .until(() -> leases.countDocuments(Filters.exists("holder")) == 1);
                fixtures.write("directory-lease.json", dump(leases));
            }
        }
    }

    @Test
    void dataIsWrittenByTheStandIn() {
        Map<String, String> variables = Map.of(
                "MONGODB_DATA", folder.toString(),
                "MONGODB_ADDRESS", "127.0.0.1",
                "MONGODB_PORT", "0",
                "MONGODB_DATABASE", "directory",
                "MONGODB_USER", "ada",
                "MONGODB_PASSWORD", "sesame",
                "MONGODB_ROOT_PASSWORD", "root-sesame",
                "SOOP_STATE", folder.toString());
        Spawned standIn = DirectoryJar.java(released.mongodbToolsJar(), variables, folder, "stand-in");
        try {
            String uri = "mongodb://ada:sesame@127.0.0.1:" + DirectoryJar.portAfter("listens on", standIn);
            try (DirectoryJar directory = new DirectoryJar(released, uri, folder)) {
                fill(directory);
            }
        } finally {
            standIn.kill();
        }
        fixtures.keep("stand-in-data.mv", folder.resolve("stand-in/data.mv"));
    }

    private static void fill(DirectoryJar directory) {
        directory.command("migrate").ok();
        directory.serve();
        assertThat(directory.send("POST", "/api/startups/bulk", ENTRIES).body()).contains("\"inserted\":2");
    }

    /** As Extended JSON, which keeps each BSON type. */
    private static String dump(MongoCollection<Document> collection) {
        JsonWriterSettings exact =
                JsonWriterSettings.builder().outputMode(JsonMode.EXTENDED).build();
        return collection.find().into(new ArrayList<>()).stream()
                .map(document -> document.toJson(exact) + "\n")
                .collect(joining());
    }
}
