package dev.soop.artifact;

import static dev.soop.artifact.Publisher.ONE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.soop.base.Caller;
import dev.soop.base.Failure;
import dev.soop.base.Parallel;
import dev.soop.definition.Version;
import dev.soop.e2e.Doc;
import dev.soop.e2e.Result;
import dev.soop.e2e.Rigs;
import dev.soop.e2e.Sandbox;
import dev.soop.e2e.Spawned;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NginxRepositoryIT {
    private static Nginx nginx;

    @TempDir
    static Path folder;

    @RegisterExtension
    final Sandbox soop = new Sandbox();

    @BeforeAll
    static void start() throws Exception {
        nginx = Nginx.start(folder.resolve("nginx"));
    }

    @AfterAll
    static void stop() throws InterruptedException {
        if (nginx != null) {
            nginx.stop();
        }
    }

    @Test
    void nameAndVersionAloneDeployFromAPrivateServer() throws IOException {
        soop.useShop();
        String url = nginx.secure("private/team");
        soop.write("environments/local.yaml", "provider: local\nrepository: {url: '" + url + "', variables: TEAM}\n");
        assertThat(soop.run("publish", "shop", "--env", "local").exits(1).err()).contains("not trusted", "cacert");
        soop.variables.put(
                "SOOP_REPOSITORY_CACERT", nginx.folder().resolve("ca.pem").toString());
        soop.variables.putAll(Map.of("TEAM_USER", "ada", "TEAM_PASSWORD", "not-the-password"));
        assertThat(soop.run("publish", "shop", "--env", "local", "-v").exits(1).all())
                .contains("401", "Check TEAM_USER and TEAM_PASSWORD")
                .doesNotContain("not-the-password");
        soop.variables.put("TEAM_PASSWORD", Nginx.PASSWORD + "\n");
        Doc published = soop.json("publish", "shop", "--env", "local");
        assertThat(published.text("file")).isEqualTo(url + "soop/shop/1.0.0/shop-1.0.0.soop");

        soop.useNewHome();
        Sandbox.delete(soop.workspace().resolve("service-definitions"));
        soop.demo("{version: 1.0.0}");
        assertThat(soop.run("validate").ok().err()).contains("Not checked", "shop 1.0.0");
        assertThat(soop.run("versions", "shop", "--env", "local").ok().out()).isEqualTo("1.0.0\n");
        assertThat(soop.run("deploy", "demo", "shop@2.0.0").exits(2).err())
                .contains("is not in " + url, "Stored: 1.0.0");
        assertThat(soop.run("deploy", "demo", "--json").ok().out()).contains(published.text("digest"));

        soop.variables.put("TEAM_PASSWORD", "the cache needs none");
        assertThat(soop.run("validate").ok().err()).isEmpty();
        soop.run("plan", "demo", "--check").ok();
    }

    @ParameterizedTest
    @ValueSource(strings = {"dav", "put"})
    void ofPublishersAtOnceNoneOverwritesAnother(String kind) throws IOException {
        String url = nginx.repository(kind + "/race");
        List<String> outcomes = Parallel.map(List.of("a", "b", "c", "d"), content -> {
            Publisher publisher = Publisher.in(folder, url);
            Artifact artifact = publisher.artifact("1.0.0", content);
            try {
                return publisher.repository().publish(artifact) ? artifact.digest() : "same";
            } catch (Failure refused) {
                assertThat(refused).hasMessageContaining("with other content");
                return refused.exitCode().name();
            }
        });
        List<String> stored = Publisher.in(folder, url).repository().find("shop", ONE).map(Artifact::digest).stream()
                .toList();
        assertThat(outcomes).filteredOn(outcome -> !outcome.equals("BAD_INPUT")).isEqualTo(stored);
        if (kind.equals("dav")) {
            assertThat(stored).hasSize(1);
            assertThat(nginx.file("dav/race/soop/shop").toFile().list()).noneMatch(name -> name.startsWith("."));
        }
    }

    @Test
    void versionsPublishedAtOnceAreAllListedAndAKilledPublishersLockIsBroken() throws IOException {
        String url = nginx.repository("dav/list");
        Parallel.each(
                List.of("1.10.0", "1.9.0", "2.0.0-rc.1+b7"),
                version -> Publisher.in(folder, url).publish(version, "a"));
        Files.createDirectory(nginx.file("dav/list/soop/shop/.lock"));
        Publisher late = Publisher.in(folder, url);
        late.repository(Duration.ZERO).publish(late.artifact("1.0.0", "a"));
        assertThat(late.repository().versions("shop"))
                .map(Version::text)
                .containsExactly("1.0.0", "1.9.0", "1.10.0", "2.0.0-rc.1+b7");
    }

    @Test
    void leftoversBlockOnlyTheirOwnVersionAndAServerWithoutMoveGetsPuts() throws IOException {
        Publisher ada = Publisher.in(folder, nginx.repository("dav/left"));
        Files.createDirectories(nginx.file("dav/left/soop/shop/.upload-killed"));
        Files.createDirectories(nginx.file("dav/left/soop/shop/2.0.0"));
        assertThat(ada.publish("1.0.0", "a")).isTrue();
        assertThatThrownBy(() -> ada.publish("2.0.0", "a")).hasMessageContaining("2.0.0/ is in the way");
        assertThat(Publisher.in(folder, nginx.repository("nomove/a")).publish("1.0.0", "a"))
                .isTrue();
        assertThat(nginx.file("nomove/a/soop/shop/1.0.0/shop-1.0.0.soop")).isRegularFile();
        assertThat(nginx.file("nomove/a/soop/shop").toFile().list()).noneMatch(name -> name.startsWith("."));
    }

    @Test
    void damagedCacheMendsItselfAndADamagedServerIsNamed() throws IOException {
        Publisher ada = Publisher.in(folder, nginx.repository("put/damage"));
        Artifact artifact = ada.artifact("1.0.0", "payload");
        assertThat(ada.repository().publish(artifact)).isTrue();
        assertThat(ada.repository().publish(artifact)).isFalse();
        Path cached = DownloadCache.of(ada.files().caller(), ada.server().url()).file(Coordinates.of(artifact));
        Path stored = nginx.file("put/damage/soop/shop/1.0.0/shop-1.0.0.soop");
        Files.writeString(cached, "torn");
        assertThat(ada.repository().find("shop", ONE).orElseThrow().digest()).isEqualTo(artifact.digest());
        assertThat(cached).hasSameBinaryContentAs(stored);

        Files.delete(cached);
        Files.writeString(stored, Files.readString(stored).replace("payload\0", "PAYLOAD\0"));
        assertThatThrownBy(() -> ada.repository().find("shop", ONE)).hasMessageContaining("does not match its .sha256");
        for (String extension : Checksums.EXTENSIONS) {
            Files.delete(Path.of(stored + "." + extension));
        }
        assertThatThrownBy(() -> ada.repository().find("shop", ONE))
                .hasMessageStartingWith("http")
                .hasMessageContaining("is damaged");
        assertThat(cached).doesNotExist();
    }

    @ParameterizedTest
    @CsvSource({"small/a, client_max_body_size", "closed/a, may not read", "static/a, takes no uploads"})
    void refusalsNameTheirCause(String path, String words) throws IOException {
        Publisher ada = Publisher.in(folder, nginx.repository(path));
        assertThatThrownBy(() -> ada.publish("1.0.0", "a")).hasMessageContaining(words);
        assertThat(nginx.file(path + "/soop/shop/1.0.0")).doesNotExist();
    }

    @Test
    void httpsGoesThroughAProxyThatWantsAPassword() throws Exception {
        Publisher ada = Publisher.in(folder, nginx.secure("dav/proxied")).with("CACERT", nginx.folder() + "/ca.pem");
        try (ServerSocket proxy = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                Socket server = new Socket(InetAddress.getLoopbackAddress(), nginx.tlsPort())) {
            ada.files().variable("HTTPS_PROXY", "http://me:p%40ss@127.0.0.1:" + proxy.getLocalPort());
            Future<String> asked = Parallel.start(() -> {
                Socket client = proxy.accept();
                StringBuilder head = new StringBuilder();
                while (head.indexOf("\r\n\r\n") < 0 && head.length() < 4096) {
                    head.append((char) client.getInputStream().read());
                }
                client.getOutputStream().write("HTTP/1.1 200 OK\r\n\r\n".getBytes(UTF_8));
                Future<Long> unusedUp =
                        Parallel.start(() -> client.getInputStream().transferTo(server.getOutputStream()));
                Future<Long> unusedDown =
                        Parallel.start(() -> server.getInputStream().transferTo(client.getOutputStream()));
                return head.toString();
            });
            // In a process of its own, since Java decides at its first request whether a CONNECT may have a password.
            assertThat(smallHeap(ada, "versions", "shop", "--env", "local", "--json")
                            .json()
                            .one("versions"))
                    .isEqualTo(List.of());
            assertThat(asked.get(1, TimeUnit.MINUTES))
                    .contains("CONNECT 127.0.0.1:" + nginx.tlsPort(), "Basic bWU6cEBzcw==");
        }
    }

    @Test
    void artifactLargerThanTheHeapIsStreamedBothWays() throws IOException {
        Publisher ada = Publisher.in(folder, nginx.repository("dav/large"));
        ada.artifact("1.0.0", "");
        try (RandomAccessFile app = new RandomAccessFile(
                ada.files().path("service-definitions/shop/app").toFile(), "rw")) {
            app.setLength(40 << 20);
        }
        ada.files().domain("version: 1.0.0");
        smallHeap(ada, "publish", "shop", "--env", "local");
        Sandbox.delete(ada.files().path("service-definitions"));
        Sandbox.delete(ada.files().path("home"));
        assertThat(smallHeap(ada, "plan", "dev").out()).contains("shop 1.0.0");
    }

    private static Result smallHeap(Publisher publisher, String... args) {
        List<String> line = new ArrayList<>(List.of(
                System.getProperty("java.home") + "/bin/java",
                "-Xmx32m",
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-jar",
                Rigs.checkout().resolve("cli/target/soop.jar").toString()));
        line.addAll(List.of(args));
        Caller caller = publisher.files().caller();
        return Spawned.start(line, caller.variables(), caller.directory(), folder.resolve("run-" + args[0]))
                .result()
                .ok();
    }
}
