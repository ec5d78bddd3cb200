package dev.soop.directory;

import static dev.soop.directory.RunningApp.failPoint;
import static dev.soop.directory.api.ApiClient.STARTUPS;
import static dev.soop.directory.api.ApiClient.entry;
import static org.assertj.core.api.Assertions.assertThat;

import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.model.Filters;
import dev.soop.directory.api.ApiClient;
import dev.soop.mongodb.Database;
import dev.soop.mongodb.Database.Engine;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.bson.Document;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The app while its database is away or unwell. Only mongod has fail points. */
@Timeout(180)
class FaultsIT {
    @TempDir
    Path dir;

    @ParameterizedTest
    @EnumSource(Engine.class)
    void aDatabaseThatWentAwayGives503(Engine engine) throws Exception {
        Database database = Database.start(engine, dir);
        try (RunningApp app =
                RunningApp.start(RunningApp.environment(database.uri() + "/?serverSelectionTimeoutMS=500"))) {
            try (database) {
                app.ready().api().awaitHealth(200);
            }
            assertThat(app.api().get("/health").expect(503).text()).isEqualTo("{'status':'no database'}");
            app.api().send("HEAD", "/health", "").expect(503);
            app.api().get(STARTUPS).expectErrors(503, "database");
            app.api().post(entry(1)).expectErrors(503, "database");
        }
    }

    @Test
    void anAppThatStartsBeforeItsDatabaseAnswersTakesNoWriteUntilTheIndexesExist() throws Exception {
        try (Database database = Database.start(Engine.MONGOD, dir);
                MongoClient mongo = MongoClients.create(database.uri())) {
            failPoint(mongo, "alwaysOn", "{failCommands: ['createIndexes'], closeConnection: true}");
            try (RunningApp app = RunningApp.start(RunningApp.environment(database.uri()))) {
                assertThat(app.api().get("/health").expect(503).text()).isEqualTo("{'status':'starting'}");
                app.api().post(entry(1)).expectErrors(503, "database");
                failPoint(mongo, "off", "{}");
                app.ready().api().post(entry(1)).expect(201);
            }
        }
    }

    @Test
    void healthDoesNotWaitForADatabaseThatHangsAndRecoversWithIt() throws Exception {
        try (Database database = Database.start(Engine.MONGOD, dir);
                RunningApp app =
                        RunningApp.start(RunningApp.environment(database.uri())).ready()) {
            // Without a deadline of its own, /health would outwait this and answer 200.
            failPoint(app.mongo(), "alwaysOn", "{failCommands: ['ping'], blockConnection: true, blockTimeMS: 4000}");
            app.api().get("/health").expect(503);
            failPoint(app.mongo(), "off", "{}");
            app.api().awaitHealth(200);
        }
    }

    @Test
    void aWriteConcernErrorIsNeverASuccessOrADuplicate() throws Exception {
        try (Database database = Database.start(Engine.MONGOD, dir);
                RunningApp app =
                        RunningApp.start(RunningApp.environment(database.uri())).ready()) {
            ApiClient api = app.api();
            api.post(entry(1)).expect(201);
            api.post(entry(9)).expect(201);
            api.send("POST", "/api/scratch/a/startups", entry(1)).expect(201);
            failPoint(app.mongo(), "alwaysOn", """
                    {failCommands: ['insert', 'findAndModify', 'delete', 'drop'],
                     writeConcernError: {code: 64, errmsg: 'waiting for replication timed out'}}""");
            api.post(entry(2)).expectErrors(503, "database");
            api.send("POST", STARTUPS + "/bulk", "[" + entry(3) + "]").expectErrors(503, "database");
            api.send("POST", STARTUPS + "/bulk", "[" + entry(4) + "," + entry(1) + "]")
                    .expectErrors(503, "database");
            api.send("PUT", STARTUPS + "/1", entry(1)).expectErrors(503, "database");
            api.send("PATCH", STARTUPS + "/1", "{'city': 'Oslo'}").expectErrors(503, "database");
            api.send("DELETE", STARTUPS + "/9", "").expectErrors(503, "database");
            api.send("POST", STARTUPS + "/1/confirm", "").expectErrors(503, "database");
            api.send("DELETE", "/api/scratch/a", "").expectErrors(503, "database");

            Map<String, String> environment = RunningApp.environment(database.uri());
            Path backup = dir.resolve("backup");
            CommandRun.run(environment, "backup", backup).expect(0);
            String unconfirmed = "{failCommands: ['%s'], writeConcernError: {code: 64, errmsg: 'not replicated'}}";
            for (String command : List.of("insert", "createIndexes", "renameCollection")) {
                failPoint(app.mongo(), "alwaysOn", unconfirmed.formatted(command));
                assertThat(CommandRun.run(environment, "restore", backup, "--replace")
                                .expect(1))
                        .contains("not replicated");
            }
            app.live().updateMany(new Document(), Document.parse("{$set: {format: 1}}"));
            for (String command : List.of("update", "collMod")) {
                failPoint(app.mongo(), "alwaysOn", unconfirmed.formatted(command));
                assertThat(CommandRun.run(environment, "migrate").expect(1)).contains("not replicated");
            }
        }
    }

    @Test
    void everyWriteAsksTheServerForTheJournal() throws Exception {
        try (Database database = Database.start(Engine.MONGOD, dir);
                RunningApp app =
                        RunningApp.start(RunningApp.environment(database.uri())).ready()) {
            app.database().runCommand(new Document("profile", 2));
            app.api().post(entry(1)).expect(201);
            app.api().send("POST", STARTUPS + "/bulk", "[" + entry(2) + "]").expect(200);
            app.api().send("PATCH", STARTUPS + "/1", "{'city': 'Oslo'}").expect(200);
            assertThat(app.database()
                            .getCollection("system.profile")
                            .countDocuments(Filters.eq("command.writeConcern.j", true)))
                    .isEqualTo(3);
        }
    }
}
