package dev.soop.compatibility;

import static org.awaitility.Awaitility.await;

import dev.soop.e2e.Result;
import dev.soop.e2e.Spawned;
import dev.soop.e2e.Web;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Pattern;

/** One build's directory.jar, run as a process on one database. */
final class DirectoryJar implements AutoCloseable {
    static final String TOKEN = "open-sesame";

    private final Build build;
    private final String uri;
    private final Path folder;
    private Spawned server;
    private int port;

    DirectoryJar(Build build, String uri, Path folder) {
        this.build = build;
        this.uri = uri;
        this.folder = folder;
    }

    static Spawned java(Path jar, Map<String, String> variables, Path folder, String... args) {
        List<String> line = new ArrayList<>(List.of(
                System.getProperty("java.home") + "/bin/java",
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-Dfile.encoding=UTF-8",
                "-jar",
                jar.toString()));
        line.addAll(List.of(args));
        return Spawned.start(line, variables, folder, folder.resolve("run-" + UUID.randomUUID()));
    }

    /** The port of 127.0.0.1 that a server names after these words. */
    static int portAfter(String words, Spawned server) {
        return Pattern.compile(words + " 127.0.0.1:(\\d+)")
                .matcher(server.awaitPrinted(words).printed())
                .results()
                .map(match -> Integer.parseInt(match.group(1)))
                .findFirst()
                .orElseThrow();
    }

    Result command(String... args) {
        return start(args).result();
    }

    void serve() {
        server = start();
        port = portAfter("Listening on", server);
        await().atMost(Duration.ofMinutes(1))
                .until(() -> send("GET", "/health", null).statusCode() == 200);
    }

    int port() {
        return port;
    }

    HttpResponse<String> send(String method, String path, String body) {
        return Web.send(method, "http://127.0.0.1:" + port + path, body, "Authorization", "Bearer " + TOKEN);
    }

    private Spawned start(String... args) {
        Path schema = build.root().resolve("service-definitions/directory/schema.json");
        Map<String, String> variables =
                Map.of("MONGODB_URI", uri, "PORT", "0", "ADMIN_TOKEN", TOKEN, "SCHEMA_FILE", schema.toString());
        return java(build.directoryJar(), variables, folder, args);
    }

    @Override
    public void close() {
        if (server != null) {
            server.kill();
        }
    }
}
