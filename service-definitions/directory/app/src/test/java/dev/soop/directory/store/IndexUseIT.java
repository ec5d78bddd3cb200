package dev.soop.directory.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.mongodb.MongoClientSettings;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoDatabase;
import com.mongodb.event.CommandListener;
import com.mongodb.event.CommandStartedEvent;
import dev.soop.directory.CommandRun;
import dev.soop.directory.RunningApp;
import dev.soop.directory.config.AppSettings;
import dev.soop.directory.config.ConnectionSettings;
import dev.soop.directory.entry.Place;
import dev.soop.directory.entry.Startup;
import dev.soop.directory.entry.StartupInput;
import dev.soop.mongodb.Database;
import dev.soop.mongodb.Database.Engine;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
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
                    "name",
                    (n % 5 == 0 ? "Zzzzy " : "")
                            + word(random, 7)
                            + List.of(" Labs ", " é🚀 ", "-日本").get(n % 3)
                            + word(random, 1 + n % 9)
                            + (n % 1000 == 5 ? " 12345" : n % 14 == 1 ? " 1234 2345" : ""),
                    "website",
                    word(random, 8) + (n % 2 == 0 ? ".example" : ".gouv.example") + path,
                    "confirmed",
                    "2020-01-0" + (1 + n % 2),
                    "location",
                    n % 100 == 0
                            ? "Tromsø, Norway"
                            : n % 2 == 0 ? "Oslo, Norway" : n == 1 || n == 2001 ? "Oslo, Spain" : "Lyon, France");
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
        SearchFilter all = new SearchFilter("");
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
            SearchFilter search = new SearchFilter(text);
            Examined work = work(() -> {
                assertThat(startups.list(search, null, 50).items()).hasSize(count);
                assertThat(startups.count(search)).isEqualTo(count.longValue());
            });
            assertThat(work.keys()).as(text).isLessThan(FEW);
            assertThat(work.documents()).as(text).isLessThan(FEW);
        });
    }

    @Test
    void aRareTextOfCommonerPartsTakesFewQueries() {
        SearchFilter search = new SearchFilter("12345");
        SENT.clear();
        assertThat(new IndexedSearch(live, search, 20).names("", 10)).hasSize(3).isEqualTo(scan(search, "", 10));
        assertThat(SENT).hasSizeLessThan(15);
    }

    @Test
    void noSearchReadsMuchMoreThanItsPage() {
        // Short or long; absent, rare, common, common and last in the order, or common only in another place.
        for (String text : List.of(
                "#",
                "q#",
                "ab#",
                "e",
                "ab",
                "zz",
                "zzz",
                "zzzzy",
                "labs",
                "example",
                "labs zzzzy",
                "",
                "gouv",
                ".g",
                "ouv.example")) {
            for (Place place : List.of(
                    Place.ANYWHERE,
                    Place.named("oslo", ""),
                    Place.named("Tromso", "NO"),
                    Place.named("Oslo", "FR"),
                    Place.named("", "Norway"),
                    Place.named("", "France"))) {
                SearchFilter search = new SearchFilter(text, null, place);
                List<String> expected = scan(search, "", 10);
                Examined work = work(() -> assertThat(new IndexedSearch(live, search, 20).names("", 10))
                        .isEqualTo(expected));
                assertThat(work.documents()).as(search.toString()).isLessThan(ENTRIES / 8);
                assertThat(startups.count(search))
                        .as(search.toString())
                        .isEqualTo(scan(search, "", ENTRIES).size());
            }
        }
    }

    @Test
    void placesAreCountedFromAnIndexAndALargeCountIsKept() {
        PlaceCounts counts = new PlaceCounts(ENTRIES);
        SearchFilter all = new SearchFilter("");
        assertThat(work(() -> counts.of(startups, all)).documents()).isZero();
        SENT.clear();
        assertThat(counts.of(startups, all).cities(Place.named("", "NO")))
                .containsExactly(new PlaceCounts.PlaceCount("Oslo", 1470), new PlaceCounts.PlaceCount("Tromsø", 30));
        assertThat(SENT).isEmpty();
    }

    @Test
    void aSearchDoesNotWaitForThePlacesToBeCounted() {
        PlaceCounts counts = new PlaceCounts(ENTRIES);
        assertThat(counts.known(startups).counts()).isEmpty();
        await().untilAsserted(() ->
                assertThat(counts.known(startups).total(Place.ANYWHERE)).isEqualTo(ENTRIES));
    }

    @Test
    void anyPartOfANameOrWebsiteFindsWhatAPlainScanFinds() {
        Random random = new Random(6);
        for (int n = 0; n < 150; n++) {
            Startup startup = ALL.get(n < 6 ? n * 500 : random.nextInt(ENTRIES));
            int[] text = (n % 2 == 1 ? startup.name().text() : startup.website().text())
                    .codePoints()
                    .toArray();
            int length = Math.min(text.length, 1 + random.nextInt(n % 3 == 0 ? 25 : 6));
            SearchFilter search = new SearchFilter(new String(text, random.nextInt(text.length - length + 1), length));
            String after = n % 4 == 0 ? startup.name().key().substring(0, 2) : "";
            assertThat(new IndexedSearch(live, search, 20).names(after, 60))
                    .as(search.text())
                    .isNotEmpty()
                    .isEqualTo(scan(search, after, 60));
        }
    }

    private static List<String> scan(SearchFilter search, String after, int limit) {
        Place wanted = search.place();
        String sought = search.sought();
        return ALL.stream()
                .filter(entry -> entry.name().key().replace('é', 'e').contains(sought)
                        || entry.website().key().toLowerCase(Locale.ROOT).contains(sought))
                .filter(entry -> entry.details()
                        .get("location")
                        .toString()
                        .matches(wanted.city().replace("Tromso", "Tromsø").replace("oslo", "Oslo") + ".*"
                                + wanted.country()))
                .map(entry -> entry.name().key())
                .filter(name -> ListQuery.NAME_ORDER.compare(name, after) > 0)
                .sorted(ListQuery.NAME_ORDER)
                .limit(limit)
                .toList();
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
