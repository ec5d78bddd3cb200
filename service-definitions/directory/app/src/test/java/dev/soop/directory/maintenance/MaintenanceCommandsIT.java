package dev.soop.directory.maintenance;

import static dev.soop.directory.api.ApiClient.STARTUPS;
import static dev.soop.directory.api.ApiClient.entry;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.MongoWriteException;
import com.mongodb.client.model.Filters;
import com.mongodb.client.model.IndexOptions;
import com.mongodb.client.model.Sorts;
import dev.soop.directory.CommandRun;
import dev.soop.directory.OnBothEngines;
import dev.soop.directory.RunningApp;
import dev.soop.directory.entry.ConfirmedTime;
import dev.soop.directory.store.BulkInsert;
import dev.soop.directory.store.StartupStore;
import dev.soop.mongodb.Database.Engine;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.bson.Document;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands migrate, backup and restore, beside a running app. */
class MaintenanceCommandsIT extends OnBothEngines {
    /** As the release of format 1 writes them. */
    private static final List<String> FORMAT_1 = List.of("""
            {_id: {$oid: '5f0000000000000000000001'}, name: 'Acme Labs', nameKey: 'acme labs',
             website: 'https://Acme.example/', websiteKey: 'acme.example', details: {city: 'Oslo'}, format: 1}""", """
            {_id: '2', name: 'Bolt', nameKey: 'bolt', website: 'bolt.example', websiteKey: 'bolt.example',
             details: {confirmed: true, confirmed_old: 'taken'}, format: 1}""");

    @TempDir
    Path dir;

    @Test
    void migrateUpgradesFormatOneAndCanBeRepeated() {
        startFromFormatOne();
        String before = api.get(STARTUPS + "/2").text();
        assertThat(before).endsWith("'confirmed_old':'taken','confirmed_old_2':true}");
        assertThat(api.get(STARTUPS + "?q=me+labs").items("name")).containsExactly("Acme Labs");

        Instant start = ConfirmedTime.now();
        assertThat(run("migrate").expect(0))
                .contains("entries: 2 upgraded", "index search: ")
                .contains(engine == Engine.MONGOD ? "validator: set" : "validator: skipped");
        assertThat(api.get(STARTUPS + "/stale").items("confirmed")).containsExactly("2020-07-04T04:05:20Z");
        Document bolt = api.get(STARTUPS + "/2").json();
        assertThat(Instant.parse((String) bolt.remove("confirmed"))).isAfterOrEqualTo(start);
        assertThat(bolt).isEqualTo(Document.parse(before));
        Document acme = Document.parse(FORMAT_1.get(0));
        acme.remove("format");
        assertThat(app.live().find(acme)).as("all that format 1 reads").hasSize(1);

        List<Object> migrated = state();
        assertThat(run("migrate").expect(0)).contains("entries: 0 upgraded");
        assertThat(state()).isEqualTo(migrated);
        assertThat(refusesAnEntryWithoutKeys()).isEqualTo(engine == Engine.MONGOD);
    }

    @Test
    void theReleaseBeforeCanStillWriteAndWhatItWroteIsUpgradedLater() {
        run("migrate").expect(0);
        api.post(entry(1)).expect(201);
        api.post(entry(3)).expect(201);
        app.live().insertOne(Document.parse(FORMAT_1.get(1)));
        // Its PATCH leaves the format at 2, and its PUT sets it back.
        app.live().updateOne(Filters.eq("1"), Document.parse("{$set: {name: 'Zephyr', nameKey: 'zephyr'}}"));
        app.live().updateOne(Filters.eq("3"), Document.parse("{$set: {details: {confirmed: 'yes'}, format: 1}}"));
        Object confirmed = api.get(STARTUPS + "/3").json().get("confirmed");
        // Format 2 knows no place and no check, and keeps parts of its own.
        api.post(entry(4)).expect(201);
        app.live()
                .updateOne(
                        Filters.eq("4"),
                        Document.parse(
                                "{$set: {'details.city': 'Oslo', nameParts: ['n4'], namePartsOf: 'n4', check: {of: 'old.example', failures: 9}}}"));

        try (StartupStore store = RunningApp.openStore(database.uri())) {
            store.upgradeOldEntries();
        }
        assertThat(api.get(STARTUPS + "?q=zephyr").items("id")).containsExactly("1");
        assertThat(api.get(STARTUPS + "?city=oslo").items("id")).containsExactly("4");
        assertThat(app.live().find(Filters.eq("4")).first()).doesNotContainKeys("nameParts", "namePartsOf", "check");
        assertThat(api.get(STARTUPS + "/3").json())
                .containsEntry("confirmed", confirmed)
                .containsEntry("confirmed_old", "yes");
        assertThat(run("migrate").expect(0)).contains("entries: 0 upgraded");
    }

    @Test
    void duplicatesAreNamedWithinBoundsAndNothingChanges() {
        app.live().drop();
        app.live()
                .insertMany(IntStream.range(0, 60)
                        .mapToObj(n -> Document.parse(FORMAT_1.get(1))
                                .append("_id", "e" + n)
                                .append("nameKey", n < 12 ? "same" : "n" + n)
                                .append("websiteKey", "w" + n / 2 + ".example"))
                        .toList());
        List<Object> before = state();
        assertThat(run("migrate").expect(1))
                .contains("nothing was changed", "more keys are repeated than these 20")
                .contains("unique_website: websiteKey \"w0.example\" has the ids \"e0\", \"e1\"\n")
                .containsPattern("unique_name: nameKey \"same\" has the ids (\"e\\d+\",? ){10}and 2 more")
                .hasLineCount(24);
        assertThat(state()).isEqualTo(before);
    }

    @Test
    void aRestoreBringsBackEntriesIndexesAndValidator() {
        startFromFormatOne();
        run("migrate").expect(0);
        api.post("{'name': 'Café 🚀', 'website': 'c.example', 'big': 5000000000, 'list': [1, 1.0, '1']}")
                .expect(201);
        app.live().createIndex(new Document("details.big", 1), new IndexOptions().name("own"));
        List<Object> saved = state();
        Path file = dir.resolve("a bäckup");
        assertThat(run("backup", file).expect(0)).contains("3 entries");
        assertThat(run("backup", file).expect(1)).contains("exists already");

        api.send("DELETE", STARTUPS + "/2", "").expect(204);
        assertThat(run("restore", file).expect(1)).contains("--replace");
        assertThat(api.ids()).hasSize(2);
        run("restore", file, "--replace").expect(0);
        assertThat(state()).isEqualTo(saved);

        app.database().drop();
        assertThat(run("backup", dir.resolve("none")).expect(1)).contains("nothing to back up");
        assertThat(run("restore", file).expect(0)).contains("3 entries");
        assertThat(state()).isEqualTo(saved);
        assertThatThrownBy(() ->
                        app.live().insertOne(Document.parse(FORMAT_1.get(1)).append("_id", "other")))
                .hasMessageContaining("E11000");
        assertThat(dir.toFile().list()).containsExactly("a bäckup");
    }

    @Test
    void aBackupFromBeforeTheMigrationIsRestoredMigrated() {
        startFromFormatOne();
        run("backup", dir.resolve("old")).expect(0);
        run("restore", "--replace", dir.resolve("old")).expect(0);
        assertThat(api.get(STARTUPS + "/stale").items("name")).containsExactly("Acme Labs");
        assertThat(refusesAnEntryWithoutKeys()).isEqualTo(engine == Engine.MONGOD);
    }

    @Test
    void aBadFileNeverCostsTheOldEntries() throws IOException {
        app.live().drop();
        app.live().insertOne(Document.parse(FORMAT_1.get(1)));
        app.live().insertOne(Document.parse(FORMAT_1.get(1)).append("_id", "3"));
        Path duplicates = dir.resolve("duplicates");
        run("backup", duplicates).expect(0);
        startFromFormatOne();
        List<Object> before = state();

        byte[] whole = Files.readAllBytes(duplicates);
        byte[] wrongChecksum = whole.clone();
        wrongChecksum[whole.length - 6] ^= 1;
        byte[] newer = new GZIPInputStream(new ByteArrayInputStream(whole)).readAllBytes();
        newer["directory backup\n".length() + 3] = 2;
        assertThat(restore(whole)).contains("duplicates");
        assertThat(restore(Arrays.copyOf(whole, whole.length - 1))).contains("cut short");
        assertThat(restore(Arrays.copyOf(whole, whole.length * 3 / 4))).contains("cut short");
        assertThat(restore(wrongChecksum)).contains("damaged");
        assertThat(restore(gzip(newer))).contains("backup format 2");
        assertThat(restore(new byte[0])).contains("is not a file as `backup` writes it");
        assertThat(restore(gzip(new byte[] {'[', ']'}))).contains("is not a file as `backup` writes it");
        assertThat(run("restore", dir.resolve("missing")).expect(1)).contains("does not exist");
        assertThat(run("restore", "--replace").expect(2)).contains("Usage");
        assertThat(state()).isEqualTo(before);
    }

    private String restore(byte[] bytes) throws IOException {
        return run("restore", Files.write(dir.resolve("bad"), bytes), "--replace")
                .expect(1);
    }

    private static byte[] gzip(byte[] bytes) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(bytes);
        }
        return packed.toByteArray();
    }

    private static CommandRun run(Object... arguments) {
        return CommandRun.run(RunningApp.environment(database.uri()), arguments);
    }

    private static void startFromFormatOne() {
        app.live().drop();
        app.live().createIndex(new Document("websiteKey", 1), unique("unique_website"));
        app.live().createIndex(new Document("nameKey", 1), unique("unique_name"));
        app.live().insertMany(FORMAT_1.stream().map(Document::parse).toList());
    }

    private static IndexOptions unique(String name) {
        return new IndexOptions().name(name).unique(true);
    }

    private static boolean refusesAnEntryWithoutKeys() {
        try {
            app.live().insertOne(new Document("name", 7));
            return false;
        } catch (MongoWriteException e) {
            return e.getCode() == BulkInsert.INVALID_CODE;
        }
    }

    /** The entries, the indexes, and every collection with its options. */
    private static List<Object> state() {
        List<Object> state = app.live().find().sort(Sorts.ascending("_id")).into(new ArrayList<>());
        List<String> schema = new ArrayList<>();
        app.live()
                .listIndexes()
                .forEach(index -> schema.add(index.get("name") + " " + index.get("key") + " " + index.get("unique")));
        app.database().listCollections().forEach(found -> schema.add(found.get("name") + " " + found.get("options")));
        state.addAll(schema.stream().sorted().toList());
        return state;
    }
}
