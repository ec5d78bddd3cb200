package dev.soop.directory.transfer;

import static dev.soop.directory.api.ApiClient.STARTUPS;
import static dev.soop.directory.api.ApiClient.entry;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.directory.RunningApp;
import dev.soop.mongodb.Database;
import dev.soop.mongodb.Database.Engine;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReplaceAllIT {
    @Test
    void theStandInKeepsAReplacedCollectionAcrossARestart(@TempDir Path dir) throws InterruptedException {
        try (Database database = Database.start(Engine.STAND_IN, dir);
                RunningApp app =
                        RunningApp.start(RunningApp.environment(database.uri())).ready()) {
            app.api().post(entry(1)).expect(201);
            app.api()
                    .send("POST", STARTUPS + "/import?mode=replace-all", entry(2))
                    .expect(200);
            app.api().post(entry(3)).expect(201);
        }
        try (Database database = Database.start(Engine.STAND_IN, dir);
                RunningApp app =
                        RunningApp.start(RunningApp.environment(database.uri())).ready()) {
            assertThat(app.api().ids()).containsExactly("2", "3");
            app.api().post(entry(2)).expectErrors(409, "id", "name", "website");
        }
    }
}
