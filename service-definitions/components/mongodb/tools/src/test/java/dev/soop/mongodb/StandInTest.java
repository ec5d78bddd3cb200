package dev.soop.mongodb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.Collation;
import com.mongodb.client.model.IndexOptions;
import com.mongodb.client.model.Updates;
import de.bwaldvogel.mongo.MongoServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.bson.Document;
import org.h2.mvstore.MVStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StandInTest {
    @TempDir
    Path dir;

    @Test
    void withoutAccountsItRefusesToListenBeyondLoopback() {
        assertThatThrownBy(() -> StandIn.start(dir, "0.0.0.0", 0)).hasMessageContaining("only on loopback");
    }

    @Test
    void twoCannotShareOneFolder() {
        StandIn first = StandIn.start(dir, "127.0.0.1", 0);
        try (first) {
            assertThatThrownBy(() -> StandIn.start(dir, "127.0.0.1", 0)).hasMessageContaining("locked");
        }
    }

    @Test
    void aNewerFormatIsRefused() {
        try (MVStore file = MVStore.open(dir.resolve("data.mv").toString())) {
            file.setStoreVersion(2);
        }

        assertThatThrownBy(() -> StandIn.start(dir, "127.0.0.1", 0)).hasMessageContaining("has format 2");
    }

    @Test
    void aUniqueIndexThatItCannotEnforceIsRefused() {
        IndexOptions collated = new IndexOptions()
                .unique(true)
                .collation(Collation.builder().locale("en").build());

        withItems(items -> assertThatThrownBy(() -> items.createIndex(new Document("name", 1), collated))
                .hasMessageContaining("cannot enforce a unique index with collation"));
    }

    @Test
    void rewritingADocumentDoesNotGrowTheFile() throws IOException {
        withItems(items -> {
            items.insertOne(new Document("n", 0));
            IntStream.range(0, 600).forEach(i -> items.updateOne(new Document(), Updates.inc("n", 1)));
        });

        assertThat(Files.size(dir.resolve("data.mv"))).isLessThan(500_000);
        withItems(items -> assertThat(items.find().first()).containsEntry("n", 600));
    }

    @Test
    void afterAFailedSaveNothingIsAcknowledgedOrRead() throws IOException {
        StandInStore store = StandInStore.open(dir);
        StandInBackend backend = new StandInBackend(store, null);
        MongoServer server = new MongoServer(backend);
        server.bind("127.0.0.1", 0);
        try (MongoClient client = MongoClients.create(server.getConnectionString())) {
            MongoCollection<Document> items = client.getDatabase("shop").getCollection("items");
            items.insertOne(new Document());

            // MVStore closes itself like this when a write to its file fails.
            store.close();

            assertThatThrownBy(() -> items.insertOne(new Document())).hasMessageContaining("cannot save");
            assertThatThrownBy(items::countDocuments).hasMessageContaining("cannot save");
            assertThat(backend.awaitFailure()).hasMessageContaining("closed");
        } finally {
            server.shutdownNow();
        }
    }

    private void withItems(Consumer<MongoCollection<Document>> action) {
        try (Database server = Database.start(Database.Engine.STAND_IN, dir);
                MongoClient client = MongoClients.create(server.uri())) {
            action.accept(client.getDatabase("shop").getCollection("items"));
        }
    }
}
