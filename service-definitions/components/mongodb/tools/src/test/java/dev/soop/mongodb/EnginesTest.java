package dev.soop.mongodb;

import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Updates.set;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.MongoCommandException;
import com.mongodb.MongoException;
import com.mongodb.MongoNamespace;
import com.mongodb.MongoSecurityException;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoDatabase;
import com.mongodb.client.model.IndexOptions;
import dev.soop.mongodb.Database.Engine;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.bson.Document;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** What the stand-in must do as mongod does; the real one is the witness that the expectations are right. */
@ParameterizedClass
@EnumSource(Engine.class)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class EnginesTest {
    private static final Accounts ACCOUNTS = new Accounts("shop", "a=b,c", "pä\u00A0ss:@/'\"$", "root-secret");

    @TempDir
    static Path dir;

    @Parameter
    Engine engine;

    private Database server;
    private MongoClient client;
    private MongoDatabase shop;

    @BeforeParameterizedClassInvocation
    void start() {
        server = Database.start(engine, dir.resolve(engine.name()), ACCOUNTS);
        client = connect(ACCOUNTS.user(), ACCOUNTS.password(), "admin");
        shop = client.getDatabase("shop");
    }

    @AfterParameterizedClassInvocation
    void stop() {
        if (client != null) {
            client.close();
            server.close();
            client = null;
        }
    }

    @ParameterizedTest
    @CsvSource({"true, 2", "false, 3", ", 2"})
    void anInsertCountsOnlyWhatItStored(Boolean ordered, int stored) {
        String name = "count-" + ordered;
        List<Document> documents =
                Stream.of(1, 2, 1, 3, 2).map(id -> new Document("_id", id)).toList();
        Document insert = new Document("insert", name).append("documents", documents);
        if (ordered != null) {
            insert.append("ordered", ordered);
        }

        assertThat(shop.runCommand(insert).getInteger("n")).isEqualTo(stored);
        assertThat(shop.getCollection(name).countDocuments()).isEqualTo(stored);
    }

    @Test
    void theWireVersionIsOneThatCurrentDriversAccept() {
        assertThat(shop.runCommand(new Document("isMaster", 1)).getInteger("maxWireVersion"))
                .isGreaterThanOrEqualTo(9);
    }

    @Test
    void anIndexCannotBecomeUniqueUnderItsOldName() {
        shop.getCollection("conflict").createIndex(new Document("site", 1));

        assertThatThrownBy(() -> indexed("conflict"))
                .isInstanceOfSatisfying(
                        MongoCommandException.class,
                        e -> assertThat(e.getCode()).isEqualTo(86));
    }

    @Test
    void everyKindOfChangeIsThereAfterARestart() {
        MongoCollection<Document> kept = indexed("kept");
        indexed("kept");
        Stream.of("a", "b", "c").forEach(site -> kept.insertOne(new Document("_id", site).append("site", site)));
        kept.updateOne(eq("a"), set("site", "z"));
        kept.deleteOne(eq("b"));
        indexed("byName").dropIndex("site_1");
        indexed("all").dropIndexes();
        indexed("dropped").insertOne(new Document("site", "a"));
        shop.getCollection("dropped").drop();
        indexed("before").insertOne(new Document("site", "a"));
        shop.getCollection("before").renameCollection(new MongoNamespace("shop.after"));
        try (MongoClient root = connect("root", ACCOUNTS.rootPassword(), "admin")) {
            root.getDatabase("sho").getCollection("gone").insertOne(new Document());
            assertThat(root.listDatabaseNames()).contains("sho", "shop");
            root.getDatabase("sho").drop();
        }

        stop();
        start();

        assertThat(shop.getCollection("kept").find().map(found -> found.get("site")))
                .containsExactly("z", "c");
        assertThatThrownBy(() -> shop.getCollection("kept").insertOne(new Document("site", "z")))
                .hasMessageContaining("E11000");
        shop.getCollection("kept").insertOne(new Document("site", "a"));
        assertThat(indexNames("kept")).containsExactly("_id_", "site_1");
        assertThat(indexNames("byName")).containsExactly("_id_");
        assertThat(indexNames("all")).containsExactly("_id_");
        assertThat(shop.listCollectionNames()).contains("after").doesNotContain("dropped", "before");
        assertThatThrownBy(() -> shop.getCollection("after").insertOne(new Document("site", "a")))
                .hasMessageContaining("E11000");
        indexed("dropped").insertOne(new Document("site", "a"));
        try (MongoClient root = connect("root", ACCOUNTS.rootPassword(), "admin")) {
            assertThat(root.listDatabaseNames()).contains("shop").doesNotContain("sho");
        }
    }

    @Test
    void withoutALoginNothingCanBeRead() {
        try (MongoClient stranger = MongoClients.create(server.uri())) {
            assertUnauthorized(stranger.getDatabase("shop"));
        }
    }

    @Test
    void theUserIsKeptToItsOwnDatabase() {
        assertUnauthorized(client.getDatabase("other"));
        assertThatThrownBy(() -> indexed("moved").renameCollection(new MongoNamespace("other.moved")))
                .hasMessageContaining("Unauthorized");
    }

    @ParameterizedTest
    @CsvSource({"root, wrong, admin", "nobody, root-secret, admin", "root, root-secret, shop"})
    void aWrongLoginIsRefused(String user, String password, String source) {
        try (MongoClient wrong = connect(user, password, source)) {
            assertThatThrownBy(
                            () -> wrong.getDatabase("shop").getCollection("any").countDocuments())
                    .isInstanceOf(MongoSecurityException.class);
        }
    }

    private static void assertUnauthorized(MongoDatabase database) {
        assertThatThrownBy(() -> database.getCollection("any").find().first())
                .isInstanceOfSatisfying(
                        MongoException.class, e -> assertThat(e.getCode()).isEqualTo(13));
    }

    private MongoCollection<Document> indexed(String name) {
        MongoCollection<Document> collection = shop.getCollection(name);
        collection.createIndex(new Document("site", 1), new IndexOptions().unique(true));
        return collection;
    }

    private Iterable<String> indexNames(String collection) {
        return shop.getCollection(collection).listIndexes().map(index -> index.getString("name"));
    }

    private MongoClient connect(String user, String password, String source) {
        return TestClients.connect(server.endpoint().getPort(), user, password, source);
    }
}
