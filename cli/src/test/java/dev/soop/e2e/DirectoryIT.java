package dev.soop.e2e;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.soop.base.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The shipped service through soop, on both database engines. */
class DirectoryIT {
    private static final String SCHEMA = "service-definitions/directory/schema.json";

    @RegisterExtension
    final Sandbox soop = new Sandbox();

    private void use(String engine) {
        soop.useShipped();
        if (engine.equals("mongod")) {
            soop.variables.put("SOOP_MONGOD", Rigs.mongod());
        }
        soop.write("environments/local.yaml", "provider: local\nconfig: {directory: {mongodbEngine: " + engine + "}}");
    }

    private int post(String url, String token, String name, String website) {
        String body = Json.line(Map.of("name", name, "website", website));
        return Web.send("POST", url + "/api/startups", body, "Authorization", "Bearer " + token)
                .statusCode();
    }

    private String token() {
        return soop.run("config", "dev", "directory.adminToken", "--reveal")
                .ok()
                .out()
                .strip();
    }

    @ParameterizedTest
    @ValueSource(strings = {"stand-in", "mongod"})
    void deploysKeepsWritesThroughAKillAndCatchesAReleaseWithoutItsUniqueIndex(String engine) {
        use(engine);
        Result first = soop.run("deploy", "dev", "--json").ok();
        Doc status = first.json();
        String url = status.url();
        assertThat(status.text("domain")).isEqualTo("dev-ada-lovelace");
        assertThat(status.all("smoke.*.passed")).hasSize(9).containsOnly(true);
        assertThat(first.err()).contains(engine.equals("mongod") ? "(mongod " : "stand-in");
        assertThat(soop.run("status", "dev").out()).contains(status.node("db-1").text("components.0.note"));
        assertThat(Web.get(url + "/api/startups/count")).isEqualToIgnoringNewLines("{\"count\":0}");
        assertThat(post(url, token(), "Example", "example.com")).isEqualTo(201);
        assertThat(soop.json("deploy", "dev").pids()).isEqualTo(status.pids());

        ProcessHandle.of(status.pid("db-1")).orElseThrow().destroyForcibly();
        await().atMost(Duration.ofMinutes(2)).ignoreExceptions().untilAsserted(() -> {
            assertThat(soop.json("status", "dev", "--check").pid("db-1")).isNotEqualTo(status.pid("db-1"));
            assertThat(Web.get(url + "/api/startups/count")).isEqualToIgnoringNewLines("{\"count\":1}");
        });

        soop.write(SCHEMA, withoutWebsiteIndex(soop.read(SCHEMA)));
        Result caught = soop.run("deploy", "dev").exits(1);
        assertThat(caught.err())
                .contains("refuses a duplicate id, website and name", "answered 201, not 409", "is back on");
        assertThat(soop.json("status", "dev", "--check").text("services.0.digest"))
                .isEqualTo(status.text("services.0.digest"));
        assertThat(post(url, token(), "Other", "HTTPS://www.Example.com/")).isEqualTo(409);
        assertThat(Web.get(url + "/api/startups/count")).isEqualToIgnoringNewLines("{\"count\":1}");
    }

    @Test
    void firstReleaseWithoutItsUniqueIndexFailsAtTheDatabaseToo() {
        use("stand-in");
        soop.write(SCHEMA, withoutWebsiteIndex(soop.read(SCHEMA)));
        assertThat(soop.run("deploy", "dev").exits(1).err())
                .contains(
                        "\"the live collection has its unique indexes\" failed",
                        "\"the database refuses a duplicate id, website and name\" failed");
    }

    @Test
    void switchingEnginesOverDataIsRefusedAndTheDatabaseKeepsRunning() {
        use("stand-in");
        soop.variables.put("SOOP_MONGOD", Rigs.mongod());
        Doc before = soop.json("deploy", "dev");
        assertThat(post(before.url(), token(), "Example", "example.com")).isEqualTo(201);

        assertThat(soop.run("deploy", "dev", "--set", "directory.mongodbEngine=mongod")
                        .exits(1)
                        .err())
                .contains("stand-in");

        assertThat(soop.json("status", "dev", "--check").pids()).isEqualTo(before.pids());
        assertThat(Web.get(before.url() + "/api/startups/count")).isEqualToIgnoringNewLines("{\"count\":1}");
    }

    @Test
    void environmentCanForbidTheStandIn() throws IOException {
        soop.useShipped();
        soop.write("environments/local.yaml", "provider: local\nconfig: {directory: {mongodbEngine: mongod}}");
        soop.variables.put(
                "PATH",
                Stream.of(System.getenv("PATH").split(":"))
                        .filter(folder -> !Files.exists(Path.of(folder, "mongod")))
                        .collect(joining(":")));
        assertThat(soop.run("deploy", "dev").exits(1).err()).contains("mongod");
        assertThat(soop.processes()).isEmpty();
    }

    @Test
    void anExternalDatabaseReplacesTheDbNodes() {
        use("stand-in");
        Doc host = soop.json("deploy", "dev");
        assertThat(post(host.url(), token(), "Example", "example.com")).isEqualTo(201);
        String password = soop.run("config", "dev", "directory.mongodbPassword", "--reveal")
                .ok()
                .out()
                .strip();
        soop.variables.put(
                "ELSEWHERE",
                "mongodb://directory:%s@127.0.0.1:%s/directory?authSource=admin"
                        .formatted(password, host.node("db-1").text("components.0.ports.mongodb")));
        soop.write("domains/guest.yaml", """
                environment: local
                services:
                  directory: {config: {mongodbUri: {env: ELSEWHERE}, drainSeconds: 0}, nodes: {db: {count: 0}}}
                """);

        Result guest = soop.run("deploy", "guest", "--json").ok();

        assertThat(guest.json().all("services.0.nodes.*.role")).containsExactly("web");
        assertThat(guest.all()).doesNotContain(password);
        assertThat(Web.get(guest.json().url() + "/api/startups/count")).isEqualToIgnoringNewLines("{\"count\":1}");
        soop.run("plan", "guest", "--check").ok();

        soop.edit("domains/dev.yaml", "    config:", "    nodes: {db: {count: 3}}\n    config:");
        assertThat(soop.run("deploy", "dev").exits(1).err()).contains("stand-in cannot replicate");
        assertThat(soop.json("status", "dev", "--check").pids()).isEqualTo(host.pids());
    }

    @Test
    void upkeepIsOffUntilItsRoleHasANode(@TempDir Path folder) throws IOException {
        use("stand-in");
        // The job's resolver knows only this file, so no question leaves the machine.
        Path hosts = Files.writeString(folder.resolve("hosts"), "127.0.0.1 inner.example\n");
        String options = "-XX:TieredStopAtLevel=1 -Djdk.net.hosts.file=" + hosts;
        soop.edit("domains/dev.yaml", "    config:", "    config:\n      javaOptions: '" + options + "'");
        Doc off = soop.json("deploy", "dev");
        assertThat(off.all("services.0.nodes.*.role")).containsExactly("db", "web");
        assertThat(post(off.url(), token(), "Inner", "inner.example")).isEqualTo(201);

        soop.edit("domains/dev.yaml", "    config:", "    nodes: {upkeep: {count: 1}}\n    config:");
        assertThat(soop.run("deploy", "dev", "--set", "directory.smtpHost=127.0.0.1")
                        .exits(1)
                        .err())
                .contains("mailFrom");
        soop.run("deploy", "dev").ok();
        // Its hour may come at any time, and then that run makes the visit.
        await().atMost(Duration.ofMinutes(2))
                .untilAsserted(
                        () -> assertThat(soop.run("run", "dev", "upkeep").ok().out())
                                .contains("websites: 0 alive", "reminders: off"));
        assertThat(Web.get(off.url() + "/api/startups")).contains("\"_websiteStatus\":\"failing\"");
    }

    @Test
    void shippedWorkspaceIsValid() {
        soop.useShipped();
        assertThat(soop.json("validate").one("valid")).isEqualTo(true);
    }

    private static String withoutWebsiteIndex(String schema) {
        String edited = schema.replaceFirst("(?s)\\{[^{}]*\\{\\s*\"websiteKey\"[^{}]*}[^{}]*},?", "")
                .replaceFirst(",(\\s*])", "$1");
        assertThat(edited).doesNotContain("unique_website").contains("unique_name");
        return edited;
    }
}
