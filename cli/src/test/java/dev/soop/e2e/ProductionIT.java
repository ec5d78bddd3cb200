package dev.soop.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.soop.base.Json;
import dev.soop.base.Parallel;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The shipped domain production on six SSH hosts: three real mongods, two web nodes, and the gateway from apt. */
class ProductionIT {
    private static final String DIRECTORY = "service-definitions/directory/";
    private static final String MONGODB = "service-definitions/components/mongodb/mongodb.sh";
    private static final String DOMAIN = "domains/production.yaml";
    private static final List<String> DBS = List.of("db-1", "db-2", "db-3");
    private static final String NAME = "directory.test";

    @RegisterExtension
    static final SshHosts HOSTS = new SshHosts(SshHosts.FULL, 6);

    @RegisterExtension
    final Sandbox soop = new Sandbox();

    /** When each write was acknowledged, by its website. */
    private final Map<String, Instant> acknowledged = new ConcurrentHashMap<>();

    private final AtomicInteger posted = new AtomicInteger();

    private String gateway;
    private String address;
    private String bearer;

    @Test
    void noAcknowledgedWriteIsLostToADeadPrimaryAndNoRequestToAnUpgrade() throws Exception {
        soop.useShipped();
        HOSTS.install(soop);
        soop.edit(DOMAIN, "environment: aws", "environment: hosts");
        // Six hosts share this machine with other tests.
        soop.edit(DIRECTORY + "service.yaml", "/health, timeout: 60s", "/health, timeout: 5m");
        Doc first = soop.json("deploy", "production");
        assertThat(first.all("smoke.*.passed")).hasSize(11).containsOnly(true);
        assertThat(HOSTS.claims()).hasSize(6);
        gateway = first.text("services.1.urls.http");
        address = HOSTS.of("production-gateway-proxy-1").address();
        assertThat(gateway).isEqualTo("http://" + address + ":80");
        assertThat(first.all("services.0.urls.*")).isEmpty();
        Web.get(gateway + "/gateway-health");
        bearer = "Bearer "
                + soop.run("config", "production", "directory.adminToken", "--reveal")
                        .ok()
                        .out()
                        .strip();

        failOverUnderLoad();
        serveHttps();
        Object pids = gatewayPids();
        Load load = load();
        try (load) {
            upgrade();
            failAnUpgrade();
            soop.run("rollback", "production", "directory").ok();
            soop.edit(DOMAIN, "version: 1.4.0", "version: 1.2.0");
            scale(2, 1);
            scale(1, 2);
            // Load that had ended early would have proven nothing.
            int enough = load.sent() + 50;
            await().atMost(Duration.ofMinutes(3)).until(() -> load.sent() >= enough);
        }

        System.out.printf("directory: %d of %d requests failed%n", load.lost().size(), load.sent());
        assertThat(load.lost()).isEmpty();
        assertThat(gatewayPids()).isEqualTo(pids);
        String stored = curl("https://" + NAME + "/api/startups/export?format=jsonl", "-H", "Authorization: " + bearer);
        assertThat(acknowledged.keySet().stream().filter(website -> !stored.contains('"' + website + '"')))
                .as("lost of %d", acknowledged.size())
                .isEmpty();
        assertThat(stored.lines().filter(line -> line.contains("\"upgrades-"))).hasSize(posted.get());
    }

    private void serveHttps() {
        program(
                "openssl",
                "req",
                "-x509",
                "-newkey",
                "rsa:2048",
                "-nodes",
                "-subj",
                "/CN=" + NAME,
                "-addext",
                "subjectAltName=DNS:" + NAME,
                "-keyout",
                "key.pem",
                "-out",
                "site.pem");
        soop.edit(
                DOMAIN,
                "# config: {caddyHosts: directory.example.com}",
                "config: {caddyHosts: %s, caddyCertificate: {file: %2$s/site.pem}, caddyKey: {file: %2$s/key.pem}}"
                        .formatted(NAME, soop.workspace()));
        String site = "https://" + NAME;
        assertThat(soop.json("deploy", "production", "gateway").text("services.1.urls.https"))
                .isEqualTo(site);
        assertThat(curl("-i", "http://" + NAME + "/startups?q=a")).contains("Location: " + site + "/startups?q=a");

        Matcher csrf = Pattern.compile("name=\"csrf\" value=\"([^\"]+)").matcher(curl(site + "/sign-in"));
        assertThat(csrf.find()).isTrue();
        assertThat(soop.read("cookies")).as("a Secure cookie").contains("\t/\tTRUE\t");
        String form = "csrf=" + csrf.group(1) + "&token=" + bearer.replace("Bearer ", "");
        assertThat(curl("-i", site + "/sign-in", "-d", form, "-H", "Origin: https://other.test"))
                .startsWith("HTTP/2 403");
        assertThat(curl("-i", site + "/sign-in", "-d", form, "-H", "Origin: " + site))
                .startsWith("HTTP/2 303")
                .contains("location: /", "; Secure");
    }

    /** Two readers, a writer, and a writer whose every request takes seconds to send. */
    private Load load() throws Exception {
        KeyStore trusted = KeyStore.getInstance("PKCS12");
        trusted.load(null, null);
        try (InputStream pem = Files.newInputStream(soop.workspace().resolve("site.pem"))) {
            trusted.setCertificateEntry(
                    NAME, CertificateFactory.getInstance("X.509").generateCertificate(pem));
        }
        TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
        trust.init(trusted);
        SSLContext tls = SSLContext.getInstance("TLS");
        tls.init(null, trust.getTrustManagers(), null);
        IntFunction<String> startup = any -> {
            String name = "upgrades-" + posted.incrementAndGet();
            return Json.line(Map.of("name", name, "website", name + ".example"));
        };
        return new Load(NAME, () -> tls.getSocketFactory().createSocket(new SlowUplink(address), NAME, 443, true))
                .with("/api/startups?limit=1")
                .with("/api/startups/count")
                .with("POST", "/api/startups", startup, "Authorization", bearer)
                .with("POST", "/api/startups", any -> " ".repeat(40_000) + startup.apply(any), "Authorization", bearer);
    }

    /** Pauses before each large write. */
    private static final class SlowUplink extends Socket {
        SlowUplink(String address) throws IOException {
            super(address, 443);
        }

        @Override
        public OutputStream getOutputStream() throws IOException {
            return new FilterOutputStream(super.getOutputStream()) {
                @Override
                public void write(byte[] bytes, int start, int length) throws IOException {
                    Parallel.pause(Duration.ofSeconds(length > 4000 ? 1 : 0));
                    out.write(bytes, start, length);
                }
            };
        }
    }

    private void scale(int from, int to) {
        soop.edit(DOMAIN, "web: {count: " + from, "web: {count: " + to);
        assertThat(soop.run("deploy", "production", "--yes").ok().all()).doesNotContain("db-1 ready");
        assertThat(HOSTS.claims()).hasSize(4 + to);
    }

    private List<Object> gatewayPids() {
        return soop.json("status", "production").node("proxy-1").all("components.*.pid");
    }

    private String curl(String... arguments) {
        List<String> line = new ArrayList<>(List.of(
                "-sS",
                "--noproxy",
                "*",
                "--cacert",
                "site.pem",
                "-b",
                "cookies",
                "-c",
                "cookies",
                "--connect-to",
                "::" + address + ":"));
        line.addAll(List.of(arguments));
        return program("curl", line.toArray(String[]::new));
    }

    private String program(String name, String... arguments) {
        ProcessBuilder builder = new ProcessBuilder(Rigs.program(name).toString());
        builder.command().addAll(List.of(arguments));
        return Sandbox.unchecked(() -> {
            Process process = builder.directory(soop.workspace().toFile())
                    .redirectErrorStream(true)
                    .start();
            String said = new String(process.getInputStream().readAllBytes(), UTF_8);
            assertThat(process.waitFor()).as(said).isZero();
            return said;
        });
    }

    private void pullThePrimarysPlug() {
        awaitMoreWrites();
        String dead = primary(soop.json("status", "production"));
        SshHosts.Host host = HOSTS.of("production-directory-" + dead);
        HOSTS.kill(host);
        awaitMoreWrites();

        HOSTS.restart(host);
        // The smoke tests ask the first node, which now is a secondary.
        Doc mended = soop.json("deploy", "production");
        assertThat(dead).isEqualTo("db-1").isNotEqualTo(primary(mended));
    }

    private void upgrade() {
        Doc before = soop.json("status", "production");
        release("1.2.0", "1.3.0");
        soop.edit(DIRECTORY + "run.sh", "set -euf", "set -euf # 1.3.0");

        Result result = soop.run("deploy", "production", "directory", "--json").ok();

        Doc after = result.json();
        for (String node : List.of("db-1", "db-2", "db-3", "web-1", "web-2")) {
            assertThat(after.node(node).one("components.0.release"))
                    .isNotEqualTo(before.node(node).one("components.0.release"));
        }
        assertThat(lastOf(result, " ready")).isEqualTo(primary(before));
        assertThat(soop.run("logs", "production", primary(before), "-n", "5000")
                        .ok()
                        .out())
                .contains("mongodb: stepping down");
    }

    /** It fails on the last node, so that all five have to go back. */
    private void failAnUpgrade() {
        release("1.3.0", "1.4.0");
        soop.edit(
                DIRECTORY + "run.sh",
                "# 1.3.0",
                "; [ \"$ADDRESS\" != " + HOSTS.of("production-directory-web-2") + " ]");

        assertThat(soop.run("deploy", "production").exits(1).all())
                .contains("db-1 db restored", "db-2 db restored", "db-3 db restored")
                .contains("web-1 web restored", "web-2 web restored");

        assertThat(soop.json("status", "production", "--check").text("services.0.version"))
                .isEqualTo("1.3.0");
    }

    private void release(String old, String version) {
        soop.edit(DIRECTORY + "service.yaml", "version: " + old, "version: " + version);
        soop.write(DOMAIN, soop.read(DOMAIN).replaceFirst("version: " + old, "version: " + version));
        soop.write(MONGODB, soop.read(MONGODB) + "# " + version + "\n");
    }

    private void failOverUnderLoad() {
        Traffic traffic = new Traffic(4, Duration.ofMillis(100), number -> {
            if (number % 2 == 0) {
                Web.get(gateway + "/api/startups?limit=1");
            } else {
                String website = "failover-" + number + ".example";
                String startup = Json.line(Map.of("name", "failover" + number, "website", website));
                HttpResponse<String> reply =
                        Web.send("POST", gateway + "/api/startups", startup, "Authorization", bearer);
                assertThat(reply.statusCode()).as(reply.body()).isEqualTo(201);
                acknowledged.put(website, Instant.now());
            }
        });
        try (traffic) {
            pullThePrimarysPlug();
            // Traffic that had ended early would have proven nothing.
            awaitMoreWrites();
        }
        List<Instant> times = acknowledged.values().stream().sorted().toList();
        long pause = IntStream.range(1, times.size())
                .mapToLong(i -> Duration.between(times.get(i - 1), times.get(i)).toMillis())
                .max()
                .orElseThrow();
        System.out.printf(
                "failover: %d requests, %d failed, %d writes acknowledged, at most %d ms between two%n",
                traffic.sent(), traffic.lost().size(), times.size(), pause);
    }

    private void awaitMoreWrites() {
        int enough = acknowledged.size() + 50;
        await().atMost(Duration.ofMinutes(3)).until(() -> acknowledged.size() >= enough);
    }

    private static String primary(Doc status) {
        List<String> primaries = DBS.stream()
                .filter(db -> status.node(db).text("components.0.note").endsWith("primary in a set of 3"))
                .toList();
        assertThat(primaries).as("%s", status).hasSize(1);
        return primaries.get(0);
    }

    private static String lastOf(Result result, String event) {
        assertThat(DBS).allSatisfy(db -> assertThat(result.err()).contains(db + event));
        return Collections.max(DBS, Comparator.comparing(db -> result.err().indexOf(db + event)));
    }
}
