package dev.soop.directory.config;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.MongoClientSettings;
import com.mongodb.WriteConcern;
import dev.soop.directory.store.CollectionSchema;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConfigurationTest {
    @TempDir
    Path dir;

    @Test
    void writesWaitForAMajorityAndTheJournalUnlessTheUriSaysOtherwise() {
        assertThat(connection("mongodb://127.0.0.1").client().getWriteConcern())
                .isEqualTo(WriteConcern.MAJORITY.withJournal(true).withWTimeout(10, SECONDS));
        assertThat(connection("mongodb://127.0.0.1/?w=2&wtimeoutMS=500")
                        .client()
                        .getWriteConcern())
                .isEqualTo(WriteConcern.W2.withJournal(true).withWTimeout(500, MILLISECONDS));
    }

    @Test
    void eachWriteConcernVariableWinsOverTheUriUnlessItIsEmpty() {
        Map<String, String> environment = new HashMap<>(Map.of(
                "MONGODB_URI", "mongodb://127.0.0.1/?w=2&journal=false&wtimeoutMS=500",
                "MONGODB_W", "3",
                "MONGODB_J", "",
                "MONGODB_WTIMEOUT_MS", "60000"));
        MongoClientSettings client =
                ConnectionSettings.from(new AppSettings(environment)).client();
        assertThat(client.getWriteConcern())
                .isEqualTo(WriteConcern.W3.withJournal(false).withWTimeout(60, SECONDS));
        assertThat(client.getSocketSettings().getReadTimeout(SECONDS)).isGreaterThan(60);
        environment.putAll(Map.of("MONGODB_W", "majority", "MONGODB_J", "true", "MONGODB_WTIMEOUT_MS", ""));
        assertThat(ConnectionSettings.from(new AppSettings(environment))
                        .client()
                        .getWriteConcern())
                .isEqualTo(WriteConcern.MAJORITY.withJournal(true).withWTimeout(500, MILLISECONDS));
    }

    @ParameterizedTest
    @CsvSource({"MONGODB_W,0", "MONGODB_W,-1", "MONGODB_J,1", "MONGODB_WTIMEOUT_MS,10s", "STALE_AFTER_DAYS,-1"})
    void aBadValueIsRefusedByItsVariable(String name, String value) {
        AppSettings settings = new AppSettings(Map.of("MONGODB_URI", "mongodb://127.0.0.1", name, value));
        assertThatThrownBy(() -> {
                    ConnectionSettings.from(settings);
                    settings.staleAfterDays();
                })
                .hasMessageStartingWith(name + " must");
    }

    @Test
    void unacknowledgedWritesAreRefused() {
        assertThatThrownBy(() -> connection("mongodb://127.0.0.1/?w=0")).hasMessageContaining("w=0");
    }

    @Test
    void mongolabUriIsUsedOnlyWithoutMongodbUri() {
        Map<String, String> environment = new HashMap<>(Map.of("MONGOLAB_URI", "mongodb://127.0.0.1/old"));
        assertThat(ConnectionSettings.from(new AppSettings(environment)).database())
                .isEqualTo("old");
        environment.put("MONGODB_URI", "mongodb://127.0.0.1/new");
        assertThat(ConnectionSettings.from(new AppSettings(environment)).database())
                .isEqualTo("new");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "mongodb://ada:sesame@x@127.0.0.1",
                "mongodb://ada:12/sesame@127.0.0.1",
                "mongodb://ada:sesame%zz@127.0.0.1",
                "mongodb://ada:sesame",
                "http://ada:sesame@127.0.0.1"
            })
    void aBadUriIsRefusedWithoutQuotingIt(String uri) {
        assertThatThrownBy(() -> connection(uri))
                .hasMessageStartingWith("MONGODB_URI must")
                .hasMessageNotContaining("sesame")
                .hasNoCause();
    }

    @ParameterizedTest
    @ValueSource(strings = {"http", "-1", "65536", "99999999999"})
    void aBadPortIsRefused(String port) {
        assertThatThrownBy(() -> new AppSettings(Map.of("PORT", port)).port()).hasMessageStartingWith("PORT must");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "{'format': 1, 'indexes': [",
                "{'format': 2, 'indexes': []}",
                "{'format': 1}",
                "{'format': 1, 'indexes': [], 'validator': []}",
                "{'format': 1, 'indexes': [{'name': 'a', 'key': {}}]}",
                "{'format': 1, 'indexes': [{'name': 'a', 'key': {'a': 1}, 'uniqe': true}]}",
                "{'format': 1, 'indexes': [{'name': 'a', 'key': {'a': 1}, 'unique': 'true'}]}"
            })
    void aFaultySchemaIsRefusedByName(String content) throws IOException {
        Path file = Files.writeString(dir.resolve("schema.json"), content.replace('\'', '"'));
        assertThatThrownBy(() -> CollectionSchema.read(file))
                .isInstanceOf(FatalError.class)
                .hasMessageStartingWith(file.toString());
    }

    private static ConnectionSettings connection(String uri) {
        return ConnectionSettings.from(new AppSettings(Map.of("MONGODB_URI", uri)));
    }
}
