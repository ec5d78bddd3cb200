package dev.soop.directory.upkeep;

import static dev.soop.directory.api.ApiClient.STARTUPS;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.mongodb.client.model.Filters;
import com.mongodb.client.model.Updates;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.soop.directory.OnBothEngines;
import dev.soop.directory.api.ApiClient;
import dev.soop.directory.entry.ConfirmedTime;
import dev.soop.directory.pages.PageClient;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.Document;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * The resolver is the test's own. Names lead to 192.0.2.1, which counts as public, and the sockets take what is allowed
 * to one server on loopback, so no packet leaves.
 */
class WebsiteChecksIT extends OnBothEngines {
    private record Visit(String address, long time) {}

    private final List<Visit> visits = new CopyOnWriteArrayList<>();
    private final List<InetSocketAddress> connections = new CopyOnWriteArrayList<>();

    /** A status and what follows it: a body, or where it redirects to. */
    private final Map<String, String> pages = new ConcurrentHashMap<>();

    private final Map<String, Deque<String>> answers = new ConcurrentHashMap<>();
    private final AtomicLong endlessBytes = new AtomicLong();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private HttpServer server;
    private Duration pause = Duration.ZERO;

    @BeforeEach
    void startServer() throws IOException {
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.setExecutor(threads);
        server.createContext("/", this::serve);
        server.start();
    }

    @AfterEach
    void stopServer() {
        server.stop(0);
        threads.shutdownNow();
    }

    @Test
    void eachAnswerIsRecordedForWhatItMeans() {
        pages.putAll(Map.of(
                "moved.example/", "301 http://new.example/home",
                "language.example/", "301 http://www.language.example/en/",
                "login.example/", "302 http://accounts.example/",
                "gone.example/", "404 ",
                "loop.example/", "301 /",
                "guarded.example/", "403 ",
                "down.example/robots.txt", "503 ",
                "shy.example/robots.txt", "200 User-agent: *\nAllow: /\n\nUser-agent: startup-directory\nDisallow: /",
                "file.example/", "301 file:///etc/passwd",
                "slow.example/", "0 "));
        pages.put("endless.example/", "200 endless");
        pages.put("endless.example/robots.txt", "200 endless");
        answers.put("unknown.example", new ArrayDeque<>());
        Map<String, String> expected = new TreeMap<>();
        Map.of(
                        "alive",
                        "plain language login endless",
                        "moved",
                        "moved",
                        "failing",
                        "gone loop down file slow unknown",
                        "unknown",
                        "guarded shy")
                .forEach((status, names) -> Stream.of(names.split(" ")).forEach(name -> expected.put(name, status)));
        expected.keySet().forEach(this::add);
        assertThat(check(100, 7)).isEqualTo("4 alive, 1 moved, 6 failing, 2 unknown");
        assertThat(api.get(STARTUPS).items("_websiteStatus")).containsExactlyElementsOf(expected.values());
        assertThat(read("moved"))
                .containsEntry("_websiteMovedTo", "http://new.example/home")
                .containsEntry("website", "moved.example");
        assertThat(api.get(STARTUPS).items("confirmed")).containsOnly("2020-01-01T00:00:00Z");
        assertThat(api.get(STARTUPS).json().get("freshness", Document.class))
                .containsEntry("failing", 6)
                .containsEntry("stale", 13)
                .containsEntry("oldestConfirmed", "2020-01-01T00:00:00Z");
        assertThat(api.get(STARTUPS + "/export?format=csv").text())
                .contains(",true,moved,", ",http://new.example/home,");
        assertThat(visits).extracting(Visit::address).doesNotContain("shy.example/", "down.example/");
        assertThat(endlessBytes.get())
                .as("the limit, and what the kernel buffers")
                .isLessThan(32_000_000);
    }

    @Test
    void noAddressThatIsNotPublicIsEverConnectedTo() {
        List<String> inner = List.of(
                "127.0.0.1",
                "127.8.9.1",
                "0.0.0.0",
                "10.0.0.1",
                "172.31.0.1",
                "192.168.1.1",
                "169.254.0.1",
                "100.64.0.1",
                "224.0.0.1",
                "[::1]",
                "[::]",
                "[fe80::1]",
                "[fd00::1]",
                "[::ffff:10.0.0.1]",
                "[::10.0.0.1]",
                "[64:ff9b::a00:1]",
                "[2002:a00:1::]");
        for (int n = 0; n < inner.size(); n++) {
            answers.put("name" + n + ".example", new ArrayDeque<>(List.of(inner.get(n))));
            answers.put("second" + n + ".example", new ArrayDeque<>(List.of("192.0.2.1", inner.get(n))));
            pages.put("literal" + n + ".example/", "302 http://" + inner.get(n) + "/");
            pages.put("redirect" + n + ".example/", "301 http://name" + n + ".example/");
            pages.put("robots" + n + ".example/robots.txt", "301 http://" + inner.get(n) + "/");
            for (String kind : List.of("name", "second", "literal", "redirect", "robots")) {
                api.post("{'name': '%s%d', 'website': 'http://%s%d.example'}".formatted(kind, n, kind, n))
                        .expect(201);
            }
        }
        assertThat(check(100, 7)).isEqualTo("0 alive, 0 moved, 85 failing, 0 unknown");
        assertThat(app.live().distinct("check.reason", String.class))
                .containsExactly("leads to an address that is not public");
        assertThat(connections)
                .extracting(to -> to.getAddress().getHostAddress())
                .containsOnly("192.0.2.1");
    }

    @Test
    void theLongestUncheckedComeFirstAndNoneBeforeItIsDue() {
        List.of("a", "b").forEach(this::add);
        check(100, 7);
        app.live().updateOne(Filters.eq("a"), Updates.set("check.at", ConfirmedTime.daysAgo(8)));
        app.live().updateOne(Filters.eq("b"), Updates.set("check.at", ConfirmedTime.daysAgo(9)));
        add("c");
        visits.clear();
        IntStream.range(0, 4).forEach(run -> check(1, 7));
        assertThat(visits)
                .extracting(Visit::address)
                .filteredOn(address -> address.endsWith("/"))
                .containsExactly("c.example/", "b.example/", "a.example/");
    }

    @Test
    void aHostGetsOneRequestAtATimeWithPausesAndLongerOnesIfItAsks() {
        pause = Duration.ofMillis(200);
        pages.put("patient.example/robots.txt", "200 User-agent: *\nCrawl-delay: 1");
        pages.put("from.example/", "301 http://www.shared.example/c");
        List.of("patient", "from").forEach(this::add);
        api.post("{'name': 'A', 'website': 'shared.example/a'}").expect(201);
        api.post("{'name': 'B', 'website': 'www.shared.example/b'}").expect(201);
        check(100, 7);
        Map.of("shared.example", 200L, "patient.example", 1000L).forEach((host, least) -> {
            List<Long> times = visits.stream()
                    .filter(visit -> visit.address().contains(host))
                    .map(Visit::time)
                    .toList();
            assertThat(times).hasSize(host.startsWith("shared") ? 5 : 2);
            IntStream.range(1, times.size())
                    .forEach(n -> assertThat(times.get(n) - times.get(n - 1)).isGreaterThanOrEqualTo(least));
        });
    }

    @Test
    void aHostThatManySitesLeadToIsAskedForItsRobotsFileOnce() {
        pause = Duration.ofMillis(200);
        // The redirect makes the file take a pause to arrive, while the other visits want it too.
        pages.put("buyer.example/robots.txt", "301 /rules.txt");
        for (String name : List.of("a", "b", "c", "d")) {
            pages.put(name + ".example/", "301 http://buyer.example/" + name);
            add(name);
        }
        assertThat(check(100, 7)).isEqualTo("0 alive, 4 moved, 0 failing, 0 unknown");
        assertThat(visits).extracting(Visit::address).containsOnlyOnce("buyer.example/robots.txt");
    }

    @Test
    void onlyLastingFailureLeadsToAReviewAndNothingIsDeleted() {
        List.of("dead", "flaky", "renamed").forEach(this::add);
        api.send("POST", STARTUPS + "/dead/confirm", "").expect(200);
        List.of("dead", "flaky", "renamed").forEach(name -> pages.put(name + ".example/", "500 "));
        check(100, 0);
        Object since = read("dead").get("_websiteFailingSince");
        pages.remove("flaky.example/");
        check(100, 0);
        assertThat(read("flaky")).doesNotContainKey("_websiteFailingSince");
        assertThat(toReview()).isEmpty();
        pages.put("flaky.example/", "500 ");
        check(100, 0);
        assertThat(read("dead")).containsEntry("_websiteFailingSince", since);
        assertThat(toReview()).containsExactly("renamed", "dead");

        // What a read gave can be written back, and the findings outlast a round trip.
        api.send("PUT", STARTUPS + "/dead", read("dead").toJson()).expect(200);
        api.send(
                        "POST",
                        STARTUPS + "/import?mode=replace-all",
                        api.get(STARTUPS + "/export?format=csv").text())
                .expect(200);
        PageClient curator = new PageClient(app);
        assertThat(curator.get("/review").location()).startsWith("/sign-in");
        PageClient.LoadedPage review = curator.signIn(ApiClient.TOKEN).get("/review");
        assertThat(review.texts(".review h2")).containsExactly("renamed", "dead");
        assertThat(curator.submit(review).location()).isEqualTo("/review?done=confirmed");
        assertThat(api.send("PATCH", STARTUPS + "/renamed", "{'website': 'new.example'}")
                        .json())
                .doesNotContainKey("_websiteStatus");
        assertThat(toReview()).isEmpty();
        assertThat(api.ids()).hasSize(3);
    }

    private void add(String name) {
        api.post("{'id': '%s', 'name': '%s', 'website': '%s.example', 'confirmed': '2020-01-01'}"
                        .formatted(name, name, name))
                .expect(201);
    }

    private static Document read(String id) {
        return api.get(STARTUPS + "/" + id).json();
    }

    private static List<Object> toReview() {
        return api.get(STARTUPS + "/stale?failing=true").items("id");
    }

    private String check(int limit, int days) {
        // Nothing listens on port 1, so https fails at once and http follows.
        PublicSockets sockets = new PublicSockets(to -> {
            connections.add(to);
            return to.getPort() == 443
                    ? new InetSocketAddress(InetAddress.getLoopbackAddress(), 1)
                    : server.getAddress();
        });
        return new WebsiteChecks(app.live(), new PoliteClient("", this::resolve, sockets, Duration.ofSeconds(8), pause))
                .run(limit, days);
    }

    /** Each answer is given once, and the last stays. */
    private List<InetAddress> resolve(String name) throws UnknownHostException {
        Deque<String> left = answers.getOrDefault(name, new ArrayDeque<>(List.of("192.0.2.1")));
        if (left.isEmpty()) {
            throw new UnknownHostException(name);
        }
        return List.of(InetAddress.getAllByName(left.size() > 1 ? left.remove() : left.element()));
    }

    private void serve(HttpExchange exchange) throws IOException {
        String address = exchange.getRequestHeaders().getFirst("Host") + exchange.getRequestURI();
        visits.add(new Visit(address, System.currentTimeMillis()));
        String[] page = pages.getOrDefault(address, address.endsWith("robots.txt") ? "404 " : "200 ")
                .split(" ", 2);
        int status = Integer.parseInt(page[0]);
        if (status == 0) {
            return;
        }
        if (status / 100 == 3) {
            exchange.getResponseHeaders().add("Location", page[1]);
        }
        exchange.sendResponseHeaders(status, 0);
        try (OutputStream body = exchange.getResponseBody()) {
            while (page[1].equals("endless")) {
                body.write("# more\n".repeat(1000).getBytes(UTF_8));
                endlessBytes.addAndGet(7000);
            }
            body.write(page[1].getBytes(UTF_8));
        }
    }
}
