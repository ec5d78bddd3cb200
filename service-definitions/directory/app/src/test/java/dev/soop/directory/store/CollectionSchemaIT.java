package dev.soop.directory.store;

import static dev.soop.directory.api.ApiClient.entry;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.soop.directory.RunningApp;
import dev.soop.directory.config.FatalError;
import dev.soop.mongodb.Database;
import dev.soop.mongodb.Database.Engine;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What becomes of the indexes across releases and accidents, on each engine. */
@Timeout(180)
class CollectionSchemaIT {
    private static final String SAME_WEBSITE = "{'id': 2, 'name': 'Other', 'website': 'w1.example'}";

    @TempDir
    Path dir;

    @ParameterizedTest
    @EnumSource(Engine.class)
    void aReleaseWithoutItsUniqueIndexShowsInScratchAndLeavesTheLiveIndex(Engine engine) throws Exception {
        try (Database database = Database.start(engine, dir.resolve("db"))) {
            RunningApp.start(RunningApp.environment(database.uri())).ready().close();
            try (RunningApp weak = RunningApp.start(weakened(database)).ready()) {
                weak.api().send("POST", "/api/scratch/a/startups", entry(1)).expect(201);
                weak.api().send("POST", "/api/scratch/a/startups", SAME_WEBSITE).expect(201);
                weak.api().post(entry(1)).expect(201);
                weak.api().post(SAME_WEBSITE).expectErrors(409, "website");
            }
        }
    }

    @ParameterizedTest
    @EnumSource(Engine.class)
    void duplicatesFromAWeakerReleaseStopWritesUntilTheyAreRemoved(Engine engine) throws Exception {
        try (Database database = Database.start(engine, dir.resolve("db"));
                RunningApp weak = RunningApp.start(weakened(database)).ready()) {
            weak.api().post(entry(1)).expect(201);
            weak.api().post(SAME_WEBSITE).expect(201);
            try (RunningApp blocked = RunningApp.start(RunningApp.environment(database.uri()))) {
                assertThatThrownBy(blocked::ready)
                        .isInstanceOf(FatalError.class)
                        .hasMessageContainingAll("duplicates", "w1.example");
                blocked.api().post(entry(3)).expectErrors(503, "database");
            }
            weak.api().send("DELETE", "/api/startups/2", "").expect(204);
            try (RunningApp sound =
                    RunningApp.start(RunningApp.environment(database.uri())).ready()) {
                sound.api().post(SAME_WEBSITE).expectErrors(409, "website");
            }
        }
    }

    @ParameterizedTest
    @EnumSource(Engine.class)
    void aDatabaseEmptiedUnderTheAppGetsItsIndexesBeforeTheNextWrite(Engine engine) throws Exception {
        try (Database database = Database.start(engine, dir);
                RunningApp app =
                        RunningApp.start(RunningApp.environment(database.uri())).ready()) {
            app.database().drop();
            app.api().post(entry(1)).expect(201);
            app.api().post(SAME_WEBSITE).expectErrors(409, "website");
        }
    }

    @ParameterizedTest
    @EnumSource(Engine.class)
    void onlyScratchCollectionsThatOutliveASweepAreDropped(Engine engine) throws Exception {
        try (Database database = Database.start(engine, dir);
                RunningApp app =
                        RunningApp.start(RunningApp.environment(database.uri())).ready()) {
            try (StartupStore store = RunningApp.openStore(database.uri())) {
                app.database().createCollection("notes");
                app.api().send("POST", "/api/scratch/old/startups", entry(1)).expect(201);
                store.sweepScratch();
                app.api().send("POST", "/api/scratch/young/startups", entry(1)).expect(201);
                store.sweepScratch();
                assertThat(app.collections()).containsExactlyInAnyOrder("startups", "notes", "startups_scratch_young");
            }
        }
    }

    private Map<String, String> weakened(Database database) throws IOException {
        String schema = Files.readString(RunningApp.DEFINITION.resolve("schema.json"));
        Path file =
                Files.writeString(dir.resolve("schema.json"), schema.replace("\"unique\": true", "\"unique\": false"));
        Map<String, String> environment = RunningApp.environment(database.uri());
        environment.put("SCHEMA_FILE", file.toString());
        return environment;
    }
}
