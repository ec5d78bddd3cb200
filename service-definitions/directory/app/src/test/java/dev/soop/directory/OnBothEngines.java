package dev.soop.directory;

import dev.soop.directory.api.ApiClient;
import dev.soop.mongodb.Database;
import dev.soop.mongodb.Database.Engine;
import java.nio.file.Path;
import org.bson.Document;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** Runs each test of a subclass against each engine, with an app whose live collection is empty. */
@ParameterizedClass
@EnumSource(Engine.class)
@Timeout(180)
public abstract class OnBothEngines {
    public static Database database;
    public static RunningApp app;
    public static ApiClient api;

    @Parameter
    public Engine engine;

    @BeforeParameterizedClassInvocation
    static void start(Engine engine, @TempDir Path dir) throws InterruptedException {
        database = Database.start(engine, dir);
        app = RunningApp.start(RunningApp.environment(database.uri())).ready();
        api = app.api();
    }

    @AfterParameterizedClassInvocation
    static void stop() {
        if (app != null) {
            app.close();
            database.close();
            app = null;
        }
    }

    @BeforeEach
    void empty() {
        app.live().deleteMany(new Document());
    }
}
