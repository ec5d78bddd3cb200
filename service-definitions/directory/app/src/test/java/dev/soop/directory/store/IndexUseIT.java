package dev.soop.directory.store;

import static org.assertj.core.api.Assertions.assertThat;

import com.mongodb.MongoClientSettings;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoDatabase;
import com.mongodb.client.model.Filters;
import com.mongodb.client.model.Sorts;
import com.mongodb.event.CommandListener;
import com.mongodb.event.CommandStartedEvent;
import dev.soop.directory.CommandRun;
import dev.soop.directory.RunningApp;
import dev.soop.directory.config.AppSettings;
import dev.soop.directory.config.ConnectionSettings;
import dev.soop.directory.entry.Startup;
import dev.soop.directory.entry.StartupInput;
import dev.soop.mongodb.Database;
import dev.soop.mongodb.Database.Engine;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.bson.BsonDocument;
import org.bson.Document;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Has mongod explain the very commands that the app sends, on a few thousand entries. */
@Timeout(180)
class IndexUseIT {
    private static final int ENTRIES = 3000;

    /** Scaled down with the collection, so that a common text is past it. */
    private static final int FEW = 100;

    private static final List<BsonDocument> SENT = new CopyOnWriteArrayList<>();
    private static final List<Startup> ALL = new ArrayList<>();
    private static Database server;
    private static MongoClient client;
    private static MongoDatabase database;
    private static MongoCollection<Document> live;
    private static StartupCollection startups;

    private record Examined(long keys, long documents) {}

    @BeforeAll
    static void load(@TempDir Path dir) {
        server = Database.start(Engine.MONGOD, dir);
        AppSettings settings = new AppSettings(RunningApp.environment(server.uri()));
        client = MongoClients.create(MongoClientSettings.builder(
                        ConnectionSettings.from(settings).client())
                .addCommandListener(new CommandListener() {
                    @Override
                    public void commandStarted(CommandStartedEvent event) {
                        if (List.of("find", "aggregate").contains(event.getCommandName())) {
                            SENT.add(BsonDocument.parse(event.getCommand().toJson()));
                        }
                    }
                })
                .build());
        database = client.getDatabase("directory");
        live = database.getCollection(StartupStore.LIVE);
        CommandRun.run(RunningApp.environment(server.uri()), "migrate").expect(0);
        CollectionSchema schema = CollectionSchema.read(settings.schemaFile());
        startups = new StartupCollection(database, StartupStore.LIVE, schema);
        Random random = new Random(6);
        for (int n = 0; n < ENTRIES; n++) {
            String path = n % 500 == 0 ? "/" + word(random, 320) : n % 3 == 0 ? "/Team/" + word(random, 5) : "";
            Map<String, String> fields = Map.of(
                    "name", word(random, 7) + List.of(" Labs ", " é🚀 ", "-日本").get(n % 3) + word(random, 1 + n % 9),
                    "website", word(random, 8) + ".example" + path,
                    "confirmed", "2020-01-0" + (1 + n % 2));
            ALL.add(StartupInput.startup(fields, null));
        }
        live.insertMany(ALL.stream().map(StartupBson::document).toList());
    }

    @AfterAll
    static void stop() {
        if (server != null) {
            client.close();
            server.close();
        }
    }

    @Test
    void aLatePageReadsOnlyItsOwnEntries() {
        SearchFilter all = new SearchFilter("", null);
        Examined page = work(() -> assertThat(
                        startups.list(all, new ResultPage.Cursor("x"), 10).items())
                .hasSize(10));
        assertThat(page).isEqualTo(new Examined(11, 11));
        assertThat(work(() -> assertThat(startups.count(all)).isEqualTo(ENTRIES))
                        .documents())
                .isZero();
    }

    @Test
    void aStalePageReadsOnlyItsOwnEntriesHoweverManyShareADate() {
        ResultPage first = startups.stale(30, null, 1000);
        assertThat(work(() -> startups.stale(30, null, 10))).isEqualTo(new Examined(11, 11));
        Examined later = work(
                () -> assertThat(startups.stale(30, first.next(), 10).items()).hasSize(10));
        assertThat(later.keys()).isLessThan(20);
        assertThat(later.documents()).isLessThan(20);
    }

    @Test
    void aRareTextIsFoundAndCountedFromAFewIndexKeys() {
        Startup sought = ALL.get(1234);
        Map<String, Integer> hits =
                Map.of(sought.name().text().substring(1, 6), 1, sought.website().text(), 1, "nowhere at all", 0);
        hits.forEach((text, count) -> {
            SearchFilter search = new SearchFilter(text, null);
            Examined work = work(() -> {
                assertThat(startups.list(search, null, 50).items()).hasSize(count);
                assertThat(startups.count(search)).isEqualTo(count.longValue());
            });
            assertThat(work.keys()).as(text).isLessThan(FEW);
            assertThat(work.documents()).as(text).isLessThan(FEW);
        });
    }

    @Test
    void aShortTextReadsNoDocumentButThoseOnItsPage() {
        assertThat(work(() -> startups.list(new SearchFilter("ab", null), null, 10))
                        .documents())
                .isEqualTo(10);
        Examined miss = work(
                () -> assertThat(startups.count(new SearchFilter("#", null))).isZero());
        assertThat(miss).isEqualTo(new Examined(ENTRIES, 0));
    }

    @Test
    void anyPartOfANameOrWebsiteFindsWhatAPlainScanFinds() {
        Random random = new Random(6);
        for (int n = 0; n < 120; n++) {
            Startup startup = ALL.get(n < 6 ? n * 500 : random.nextInt(ENTRIES));
            int[] text = (n % 2 == 1 ? startup.name().text() : startup.website().text())
                    .codePoints()
                    .toArray();
            int length = Math.min(text.length, 3 + random.nextInt(n % 3 == 0 ? 25 : 6));
            SearchFilter search =
                    new SearchFilter(new String(text, random.nextInt(text.length - length + 1), length), null);
            List<String> expected = live.find(search.filter())
                    .projection(new Document(StartupBson.NAME_KEY, 1))
                    .sort(Sorts.ascending(StartupBson.NAME_KEY))
                    .limit(200)
                    .map(found -> found.getString(StartupBson.NAME_KEY))
                    .into(new ArrayList<>());
            assertThat(new TextSearch(live, search, FEW).names(Filters.gte(StartupBson.NAME_KEY, ""), 200))
                    .as(search.text())
                    .isNotEmpty()
                    .isEqualTo(expected);
        }
    }

    private static Examined work(Runnable reads) {
        SENT.clear();
        reads.run();
        StringBuilder plans = new StringBuilder();
        for (BsonDocument command : List.copyOf(SENT)) {
            List.of("$db", "lsid", "$readPreference").forEach(command::remove);
            plans.append(database.runCommand(new Document("explain", command).append("verbosity", "executionStats"))
                    .toJson());
        }
        assertThat(plans).contains("executionStats").doesNotContain("COLLSCAN");
        return new Examined(sum(plans, "totalKeysExamined"), sum(plans, "totalDocsExamined"));
    }

    /** Where the figures stand depends on whether a pipeline has stages left after its query. */
    private static long sum(CharSequence plans, String figure) {
        return Pattern.compile("(?<=\"" + figure + "\": )\\d+")
                .matcher(plans)
                .results()
                .map(MatchResult::group)
                .mapToLong(Long::parseLong)
                .sum();
    }

    private static String word(Random random, int length) {
        return new String(random.ints(length, 'a', 'z' + 1).toArray(), 0, length);
    }
}
