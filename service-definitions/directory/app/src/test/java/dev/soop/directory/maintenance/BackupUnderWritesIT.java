package dev.soop.directory.maintenance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.mongodb.ConnectionString;
import com.mongodb.MongoClientSettings;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoDatabase;
import com.mongodb.event.CommandListener;
import com.mongodb.event.CommandSucceededEvent;
import dev.soop.directory.store.StartupStore;
import dev.soop.mongodb.Database;
import dev.soop.mongodb.Database.Engine;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.bson.Document;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Every entry gets its next version between the first batch of a backup's read and the rest. */
@Timeout(180)
class BackupUnderWritesIT {
    @TempDir
    Path dir;

    @Test
    void aReplicaSetIsSavedAsItWasWhenTheReadBegan() throws IOException {
        int port;
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        ProcessBuilder command = new ProcessBuilder(
                Database.mongod().toString(), "--replSet=one", "--bind_ip=127.0.0.1", "--port=" + port, "--dbpath=.");
        Process mongod = command.directory(dir.toFile())
                .redirectErrorStream(true)
                .redirectOutput(dir.resolve("log").toFile())
                .start();
        String uri =
                "mongodb://127.0.0.1:" + port + "/?directConnection=true&w=majority&serverSelectionTimeoutMS=120000";
        try (MongoClient client = MongoClients.create(uri)) {
            MongoDatabase admin = client.getDatabase("admin");
            admin.runCommand(Document.parse(
                    "{replSetInitiate: {_id: 'one', members: [{_id: 0, host: '127.0.0.1:" + port + "'}]}}"));
            await().atMost(Duration.ofMinutes(2))
                    .until(() -> admin.runCommand(new Document("hello", 1)).getBoolean("isWritablePrimary"));
            assertThat(versionsSaved(uri, Integer.MAX_VALUE)).containsExactly(0);
        } finally {
            mongod.destroyForcibly().onExit().join();
        }
    }

    @Test
    void withoutSnapshotsItReadsUntilTheEntriesHoldStillOrWritesNoFile() throws IOException {
        try (Database database = Database.start(Engine.STAND_IN, dir.resolve("db"))) {
            assertThatThrownBy(() -> versionsSaved(database.uri(), Integer.MAX_VALUE))
                    .hasMessageContaining("No backup was written");
            assertThat(dir.toFile().list()).containsExactly("db");
            assertThat(versionsSaved(database.uri(), 2)).containsExactly(2);
        }
    }

    private Set<Integer> versionsSaved(String uri, int disturbedReads) throws IOException {
        try (MongoClient writer = MongoClients.create(uri)) {
            MongoCollection<Document> live = writer.getDatabase("directory").getCollection(StartupStore.LIVE);
            live.drop();
            live.insertMany(IntStream.range(0, 150)
                    .mapToObj(n -> new Document("version", 0))
                    .toList());
            AtomicInteger reads = new AtomicInteger();
            CommandListener disturbance = new CommandListener() {
                @Override
                public void commandSucceeded(CommandSucceededEvent event) {
                    if (event.getCommandName().equals("find") && reads.incrementAndGet() <= disturbedReads) {
                        live.updateMany(new Document(), Document.parse("{$inc: {version: 1}}"));
                    }
                }
            };
            try (MongoClient reader = MongoClients.create(MongoClientSettings.builder()
                    .applyConnectionString(new ConnectionString(uri))
                    .addCommandListener(disturbance)
                    .build())) {
                new CollectionBackup(reader, reader.getDatabase("directory")).write(dir.resolve("backup"));
            }
            assertThat(live.countDocuments(new Document("version", 0))).isZero();
        }
        Set<Integer> versions = new HashSet<>();
        long entries = BackupFile.read(
                Files.newInputStream(dir.resolve("backup")),
                header -> {},
                entry -> versions.add(entry.getInt32("version").getValue()));
        assertThat(entries).isEqualTo(150);
        return versions;
    }
}
