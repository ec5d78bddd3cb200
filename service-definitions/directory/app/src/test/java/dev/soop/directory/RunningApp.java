package dev.soop.directory;

import static org.assertj.core.api.Assertions.assertThat;

import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoDatabase;
import dev.soop.directory.api.ApiClient;
import dev.soop.directory.config.AppSettings;
import dev.soop.directory.config.ConnectionSettings;
import dev.soop.directory.store.CollectionSchema;
import dev.soop.directory.store.StartupStore;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.bson.Document;

/** The directory in this JVM, with a client for its API and one for its database. */
public record RunningApp(DirectoryService directory, ApiClient api, MongoClient mongo) implements AutoCloseable {
    public static final Path DEFINITION =
            Path.of(System.getProperty("soop.checkout"), "service-definitions", "directory");

    public static Map<String, String> environment(String uri) {
        return new HashMap<>(Map.of(
                "MONGODB_URI",
                uri,
                "PORT",
                "0",
                "ADMIN_TOKEN",
                ApiClient.TOKEN,
                "SCHEMA_FILE",
                DEFINITION.resolve("schema.json").toString()));
    }

    public static RunningApp start(Map<String, String> environment) {
        DirectoryService directory = new DirectoryService(new AppSettings(environment));
        return new RunningApp(
                directory, new ApiClient(directory.port()), MongoClients.create(environment.get("MONGODB_URI")));
    }

    public RunningApp ready() throws InterruptedException {
        assertThat(directory.awaitReady()).isTrue();
        return this;
    }

    public MongoDatabase database() {
        return mongo.getDatabase("directory");
    }

    public MongoCollection<Document> live() {
        return database().getCollection("startups");
    }

    public List<String> collections() {
        return database().listCollectionNames().into(new ArrayList<>());
    }

    /** A store beside the app's, whose background jobs a test can run itself. */
    public static StartupStore openStore(String uri) {
        AppSettings settings = new AppSettings(environment(uri));
        return new StartupStore(ConnectionSettings.from(settings), CollectionSchema.read(settings.schemaFile()));
    }

    /** Only mongod has fail points. */
    public static void failPoint(MongoClient mongo, String mode, String data) {
        mongo.getDatabase("admin")
                .runCommand(new Document("configureFailPoint", "failCommand")
                        .append("mode", mode)
                        .append("data", Document.parse(data)));
    }

    @Override
    public void close() {
        directory.close();
        mongo.close();
    }
}
