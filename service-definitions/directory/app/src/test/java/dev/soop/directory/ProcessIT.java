package dev.soop.directory;

import static dev.soop.directory.api.ApiClient.entry;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.soop.directory.api.ApiClient;
import dev.soop.directory.files.WorkbookTest;
import dev.soop.directory.upkeep.MailServer;
import dev.soop.mongodb.Accounts;
import dev.soop.mongodb.Database;
import dev.soop.mongodb.Database.Engine;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The built jar, started by run.sh from a folder laid out like a release. */
@Timeout(180)
class ProcessIT {
    private static final String PASSWORD = "sésame: p@ss/word?#%41 $x'\"";
    private static final Accounts ACCOUNTS = new Accounts("startups-db", "ada@example", PASSWORD, "root-password");

    @TempDir
    Path dir;

    private Path release;
    private Process process;

    @BeforeEach
    void layOut() throws IOException {
        release = Files.createDirectories(dir.resolve("a rélease"));
        for (String file : List.of("run.sh", "schema.json", "app/target/directory.jar")) {
            Files.copy(
                    RunningApp.DEFINITION.resolve(file),
                    release.resolve(Path.of(file).getFileName()));
        }
    }

    @AfterEach
    void stop() {
        if (process == null) {
            // The test skipped before it started anything.
            return;
        }
        process.destroyForcibly().onExit().join();
    }

    @ParameterizedTest
    @EnumSource(Engine.class)
    void itLogsInDrainsAndFinishesARequestInFlightOnSigterm(Engine engine) throws Exception {
        try (Database database = Database.start(engine, dir.resolve("db"), ACCOUNTS)) {
            ApiClient api = listening(database.uri(), PASSWORD);
            api.awaitHealth(200);

            Files.createFile(release.resolve("draining"));
            assertThat(api.get("/health").expect(503).text()).isEqualTo("{'status':'draining'}");
            api.post(entry(1)).expect(201);
            Files.delete(release.resolve("draining"));
            api.awaitHealth(200);

            byte[] body = entry(2).replace('\'', '"').getBytes(UTF_8);
            try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), api.port())) {
                BufferedReader answer = sendHead(socket, "POST /api/startups", body.length);
                assertThat(answer.readLine()).isEqualTo("HTTP/1.1 100 Continue");
                process.destroy();
                await().atMost(Duration.ofMinutes(1)).until(() -> log().contains("Stopping"));
                assertThat(process.waitFor(1500, MILLISECONDS))
                        .as("left with a request in flight")
                        .isFalse();
                socket.getOutputStream().write(body);
                assertThat(answer.lines()).contains("HTTP/1.1 201 Created");
            }
            assertThat(process.waitFor(60, SECONDS)).isTrue();
            assertThat(log()).doesNotContain("p@ss", ApiClient.TOKEN, "Exception", "WARN");
        }
    }

    @ParameterizedTest
    @EnumSource(Engine.class)
    void aWrongPasswordIsNamedButNotShown(Engine engine) throws Exception {
        try (Database database = Database.start(engine, dir.resolve("db"), ACCOUNTS)) {
            ApiClient api = listening(database.uri().replace("//", "//ada:in-the-uri@"), "not-this-one");
            await().atMost(Duration.ofMinutes(1)).until(() -> log().contains("refuses the login"));
            api.get("/health").expect(503);
            api.post(entry(1)).expectErrors(503, "database");
            assertThat(log()).doesNotContain("not-this-one", "in-the-uri", ApiClient.TOKEN);
        }
    }

    @Test
    void anOversizedBodyAndABrokenQueryAreRefusedAtOnce() throws Exception {
        try (Database database = Database.start(Engine.STAND_IN, dir.resolve("db"), ACCOUNTS)) {
            ApiClient api = listening(database.uri(), PASSWORD);
            api.awaitHealth(200);
            try (Socket eager = new Socket(InetAddress.getLoopbackAddress(), api.port())) {
                byte[] body = new byte[4 * ApiClient.MAX_BULK_BODY];
                BufferedReader answer = sendHead(eager, "POST /api/startups/bulk", body.length, "");
                assertThat(answer.readLine()).startsWith("HTTP/1.1 413");
                eager.getOutputStream().write(body);
                assertThat(answer.lines()).anyMatch(line -> line.contains("is larger than"));
            }
            try (Socket large = new Socket(InetAddress.getLoopbackAddress(), api.port());
                    Socket broken = new Socket(InetAddress.getLoopbackAddress(), api.port())) {
                assertThat(sendHead(large, "POST /api/startups/bulk", ApiClient.MAX_BULK_BODY + 1)
                                .readLine())
                        .startsWith("HTTP/1.1 413");
                assertThat(sendHead(broken, "GET /api/startups?q=100%", 0).readLine())
                        .startsWith("HTTP/1.1 400");
            }
        }
    }

    /** The jar is cut down to the classes that the code refers to, which could miss one that is loaded by name. */
    @Test
    void theJarHoldsWhatEveryKindOfRequestNeeds() throws Exception {
        try (Database database = Database.start(Engine.STAND_IN, dir.resolve("db"), ACCOUNTS)) {
            ApiClient api = listening(database.uri(), PASSWORD);
            api.awaitHealth(200);
            String startups = "/api/scratch/a/startups";
            api.send("POST", startups + "/bulk", "[" + entry(1) + "," + entry(1) + "]")
                    .expect(200);
            api.send("POST", startups, entry(1)).expect(409);
            api.send("POST", startups, "{").expect(400);
            api.send("PUT", startups + "/1", entry(1)).expect(200);
            api.send("PATCH", startups + "/1", "{'tags': [1, 2.5, true], 'website': 'bücher.example'}")
                    .expect(200);
            assertThat(api.get(startups + "?q=n1&limit=1").items("id")).containsExactly("1");
            api.get(startups + "/count").expect(200);
            api.send("DELETE", startups + "/1", "").expect(204);
            api.send("DELETE", startups, "").expect(405);
            api.send(
                            "POST",
                            startups + "/import?dryRun=true",
                            HttpRequest.BodyPublishers.ofByteArray(WorkbookTest.workbook()))
                    .expect(200);
            api.send("DELETE", "/api/scratch/a", "").expect(204);
            api.get("/nowhere").expect(404);
            api.get("/%00").expect(400);
            assertThat(log()).doesNotContain("ERROR", "NoClassDef", "ClassNotFound");
        }
    }

    /** Every name resolves to this machine, so the visit must be refused. */
    @Test
    void theJarChecksWebsitesAndSendsMail() throws Exception {
        Path hosts = Files.writeString(dir.resolve("hosts"), "127.0.0.1 w1.example localhost\n");
        try (Database database = Database.start(Engine.STAND_IN, dir.resolve("db"), ACCOUNTS);
                MailServer mail = new MailServer()) {
            ApiClient api = listening(database.uri(), PASSWORD);
            api.awaitHealth(200);
            api.post(entry(1).replace("}", ", 'confirmed': '2020-01-01', '_contact': 'a@w1.example'}"))
                    .expect(201);
            ProcessBuilder job = command(database.uri(), PASSWORD, 0, "upkeep")
                    .redirectOutput(dir.resolve("job").toFile());
            job.environment().putAll(mail.settings());
            job.environment().put("JAVA_OPTIONS", "-XX:TieredStopAtLevel=1 -Djdk.net.hosts.file=" + hosts);
            int exit = job.start().waitFor();
            assertThat(Files.readString(dir.resolve("job")))
                    .isEqualTo("websites: 0 alive, 0 moved, 1 failing, 0 unknown\nreminders: 1 sent, 0 failed\n");
            assertThat(exit).isZero();
            assertThat(api.get("/startups/1").text()).contains("leads to an address that is not public");
            assertThat(mail.texts()).singleElement().asString().contains("/contact/1?key=");
        }
    }

    @Test
    void aBadSettingEndsTheProcessWithItsName() throws Exception {
        start("mongodb://ada:in-the-uri", PASSWORD, 0);
        assertThat(process.waitFor()).isEqualTo(1);
        assertThat(log()).contains("MONGODB_URI must").doesNotContain("in-the-uri", "\tat ");
    }

    @Test
    void aPortInUseEndsTheProcessWithTheCause() throws Exception {
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            start("mongodb://127.0.0.1:" + taken.getLocalPort(), PASSWORD, taken.getLocalPort());
            assertThat(process.waitFor()).isEqualTo(1);
            assertThat(log()).contains("Cannot listen on 127.0.0.1:" + taken.getLocalPort());
        }
    }

    private static BufferedReader sendHead(Socket socket, String request, int length) throws IOException {
        return sendHead(socket, request, length, "Expect: 100-continue\r\n");
    }

    private static BufferedReader sendHead(Socket socket, String request, int length, String more) throws IOException {
        String head = """
                %s HTTP/1.1\r
                Host: localhost\r
                Authorization: Bearer %s\r
                Content-Length: %d\r
                %sConnection: close\r
                \r
                """;
        socket.setSoTimeout(60_000);
        socket.getOutputStream()
                .write(head.formatted(request, ApiClient.TOKEN, length, more).getBytes(UTF_8));
        return new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
    }

    private ApiClient listening(String uri, String password) throws IOException {
        start(uri, password, 0);
        Pattern line = Pattern.compile("Listening on 127.0.0.1:(\\d+)\n");
        Matcher port = await().atMost(Duration.ofMinutes(1)).until(() -> line.matcher(log()), Matcher::find);
        return new ApiClient(Integer.parseInt(port.group(1)));
    }

    private void start(String uri, String password, int port) throws IOException {
        process = command(uri, password, port).start();
    }

    private ProcessBuilder command(String uri, String password, int port, String... arguments) {
        ProcessBuilder builder = new ProcessBuilder(Stream.concat(Stream.of("sh", "run.sh"), Stream.of(arguments))
                        .toList())
                .directory(release.toFile())
                .redirectErrorStream(true)
                .redirectOutput(dir.resolve("log").toFile());
        builder.environment()
                .putAll(Map.of(
                        "MONGODB_URI",
                        uri,
                        "MONGODB_DATABASE",
                        ACCOUNTS.database(),
                        "MONGODB_USER",
                        ACCOUNTS.user(),
                        "MONGODB_PASSWORD",
                        password,
                        "ADDRESS",
                        "127.0.0.1",
                        "PORT",
                        String.valueOf(port),
                        "ADMIN_TOKEN",
                        ApiClient.TOKEN,
                        "SOOP_STATE",
                        release.toString(),
                        "JAVA_OPTIONS",
                        "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"));
        return builder;
    }

    private String log() throws IOException {
        return Files.readString(dir.resolve("log"));
    }
}
