package dev.soop.artifact;

import static dev.soop.artifact.FakeServer.reply;
import static dev.soop.artifact.Publisher.ONE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.soop.base.Caller;
import dev.soop.base.Failure;
import dev.soop.definition.Version;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ServerFaultsTest {
    private static final String FILE = "/soop/shop/1.0.0/shop-1.0.0.soop";
    private static final String METADATA = "/soop/shop/maven-metadata.xml";

    @TempDir
    Path folder;

    private FakeServer server;
    private Publisher ada;

    @BeforeEach
    void start() throws IOException {
        server = new FakeServer();
        ada = Publisher.in(folder, server.url()).with("TOKEN", "s3cret-token");
    }

    @AfterEach
    void stop() {
        server.close();
    }

    @ParameterizedTest
    @CsvSource({"true, -gate.txt", "false, -gate.txt", "false, .soop", "true, .soop.sha1", "true, maven-metadata.xml"})
    void publisherThatStopsHalfwayIsFinishedByPublishingAgain(boolean writeOnce, String ending) {
        server.writeOnce = writeOnce;
        server.fault = exchange -> exchange.getRequestMethod().equals("PUT")
                && exchange.getRequestURI().getPath().endsWith(ending)
                && reply(exchange, 403, "");
        assertThatThrownBy(() -> ada.publish("1.0.0", "a")).hasMessageContaining("may not write");
        assertThat(ada.repository().versions("shop")).isEmpty();
        server.fault = exchange -> false;
        ada.publish("1.0.0", "a");
        assertThat(ada.repository().versions("shop")).containsExactly(ONE);
        assertThat(server.files).containsKeys(FILE, FILE + ".sha1", FILE + ".md5", FILE.replace(".soop", ".pom"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"-claim.txt", "-gate.txt", ".soop"})
    void rivalThatRunsBeforeAnyWriteNeverLosesWhatItStored(String ending) {
        Publisher rival = Publisher.in(folder, server.url());
        AtomicBoolean once = new AtomicBoolean(true);
        List<String> winners = new CopyOnWriteArrayList<>();
        Consumer<Publisher> publish = publisher -> {
            Artifact artifact = publisher.artifact("1.0.0", publisher.equals(ada) ? "a" : "b");
            try {
                assertThat(publisher.repository().publish(artifact)).isTrue();
                winners.add(artifact.digest());
            } catch (Failure refused) {
                assertThat(refused).hasMessageContaining("with other content");
            }
        };
        server.fault = exchange -> {
            if (exchange.getRequestMethod().equals("PUT")
                    && exchange.getRequestURI().getPath().endsWith(ending)
                    && once.getAndSet(false)) {
                publish.accept(rival);
            }
            return false;
        };
        publish.accept(ada);
        assertThat(winners)
                .containsExactly(Publisher.in(folder, server.url())
                        .repository()
                        .find("shop", ONE)
                        .orElseThrow()
                        .digest());
    }

    @Test
    void metadataKeepsOthersVersionsAndIsNeverReplacedUnread() {
        server.files.put(METADATA, "<metadata><versioning><versions><version>".getBytes(UTF_8));
        assertThatThrownBy(() -> ada.publish("1.0.0", "a")).hasMessageContaining("is not Maven metadata");
        server.files.put(
                METADATA,
                "\uFEFF<metadata xmlns='x'><versions><version> 0.9 </version><version>r&amp;d</version></versions></metadata>"
                        .getBytes(UTF_8));
        assertThat(ada.publish("1.0.0", "a")).isFalse();
        assertThat(ada.repository().versions("shop")).map(Version::text).containsExactly("0.9", "1.0.0");
        assertThat(new String(server.files.get(METADATA), UTF_8)).contains("r&amp;d", "<release>1.0.0<");
    }

    @Test
    void repositoryManagerIsSentNothingButReadsAndPuts() {
        Set<String> methods = ConcurrentHashMap.newKeySet();
        server.writeOnce = true;
        server.fault = exchange -> {
            methods.add(exchange.getRequestMethod());
            exchange.getResponseHeaders().set("Server", "Nexus/3.70.1-02 (OSS)");
            return false;
        };
        assertThat(ada.publish("1.0.0", "a")).isTrue();
        assertThat(methods).containsOnly("HEAD", "GET", "PUT");
    }

    @Test
    void redirectIsFollowedWithoutTheCredentials() throws IOException {
        try (FakeServer storage = new FakeServer()) {
            ada.publish("1.0.0", "a");
            storage.files.putAll(server.files);
            server.fault = exchange -> {
                exchange.getResponseHeaders()
                        .set(
                                "Location",
                                storage.url()
                                        + exchange.getRequestURI().getPath().substring(1));
                return reply(exchange, 302, "");
            };
            assertThat(Publisher.in(folder, server.url())
                            .with("TOKEN", "s3cret-token")
                            .repository()
                            .find("shop", ONE))
                    .isPresent();
            assertThatThrownBy(() -> ada.publish("2.0.0", "a")).hasMessageContainingAll("PUT", "does not follow");
            assertThat(server.authorizations).containsOnly("Bearer s3cret-token");
            assertThat(storage.authorizations).containsOnly("null");
        }
    }

    @Test
    void errorsAreRetriedThreeTimesAndNeverShowTheToken() {
        server.fault = exchange -> reply(exchange, 503, "no luck for s3cret-token");
        assertThatThrownBy(() -> ada.repository().versions("shop")).hasMessageContaining("503 (no luck for ********)");
        assertThat(server.authorizations).hasSize(3);
        server.fault = exchange -> server.authorizations.size() == 4 && reply(exchange, 502, "");
        assertThat(ada.repository().versions("shop")).isEmpty();
    }

    @Test
    void loginPageIsNotTakenForAFile() {
        server.fault = exchange -> reply(exchange, 200, "\n<!DOCTYPE html><title>Sign in</title>");
        assertThatThrownBy(() -> ada.repository().find("shop", ONE)).hasMessageContaining("a web page");
        assertThatThrownBy(() -> ada.publish("1.0.0", "a")).hasMessageContaining("a web page");
    }

    @Test
    void serverThatStallsInTheMiddleOfABodyTimesOut() {
        server.fault = exchange -> {
            exchange.sendResponseHeaders(200, 1000);
            exchange.getResponseBody().flush();
            return true;
        };
        Publisher hasty = Publisher.in(folder, "{url: '" + server.url() + "', timeout: 200ms}");
        assertThatThrownBy(() -> hasty.repository().versions("shop"))
                .hasMessageContaining("silent for 0.2s, in 3 tries");
    }

    @Test
    void validateAsksTheServerNothing() {
        ada.files().domain("version: 3.0.0");
        assertThat(ada.files().problems()).isEmpty();
        assertThat(server.authorizations).isEmpty();
    }

    /** Nothing here makes a connection. */
    @Test
    void credentialsStayOutOfFilesAndOffPlainNetworks() {
        for (String typed : List.of("https://me:hunter2@repo.test/", "{url: 'https://repo.test', password: hunter2}")) {
            assertThat(Publisher.in(folder, typed).files().problems())
                    .singleElement()
                    .asString()
                    .contains("credentials never stand")
                    .doesNotContain("hunter2");
        }
        Publisher plain = Publisher.in(folder, "http://127.0.0.1.repo.test/a").with("TOKEN", "abcd");
        assertThatThrownBy(
                        () -> new RepositoryLogin(plain.server(), plain.files().caller()))
                .hasMessageContaining("in the clear");
    }

    /** Nothing here makes a connection. */
    @ParameterizedTest
    @CsvSource({
        "https://a.repo.test, .repo.test, false",
        "https://myrepo.test, repo.test, true",
        "https://repo.test:81, repo.test:81, false",
        "https://repo.test, *, false",
        "http://localhost:81, '', false",
        "http://repo.test, '', true"
    })
    void proxyVariablesAreReadAsUsual(URI url, String noProxy, boolean proxied) {
        Caller caller = new Caller(Map.of("ALL_PROXY", "proxy.test:3128", "no_proxy", noProxy), folder);
        assertThat(RepositoryRoute.to(url, caller).isPresent()).isEqualTo(proxied);
    }
}
