package dev.soop.directory.upkeep;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import crawlercommons.robots.BaseRobotRules;
import crawlercommons.robots.SimpleRobotRulesParser;
import java.io.IOException;
import java.net.Proxy;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import okhttp3.Call;
import okhttp3.Dns;
import okhttp3.HttpUrl;
import okhttp3.OkHttpClient;
import okhttp3.Protocol;
import okhttp3.Request;
import okhttp3.Response;
import okio.ByteString;
import org.jspecify.annotations.Nullable;

/** Asks strangers' servers for one page: one request at a time to each host, with pauses, and as robots.txt allows. */
final class PoliteClient {
    static final String ROBOT = "startup-directory";
    static final int MAX_REDIRECTS = 8;

    /** What RFC 9309 asks a robot to read. Of a page, nothing but the header is read. */
    static final int MAX_ROBOTS_BYTES = 500 * 1024;

    /** A site that asks for longer pauses is not visited. */
    private static final Duration MAX_CRAWL_DELAY = Duration.ofMinutes(1);

    /** @param location where it redirects to; null if nowhere, or to what is not http or https */
    record Answer(int status, @Nullable HttpUrl location, ByteString body) {}

    /** @param rules null if the server gave that status in their place */
    record Robots(@Nullable BaseRobotRules rules, int status) {}

    private static final class Host {
        long lastRequest;
        long crawlDelay;
    }

    private static final class RobotsFile {
        @Nullable
        Robots content;
    }

    private final OkHttpClient http;
    private final String userAgent;
    private final Duration pause;
    private final Map<String, Host> hosts = new ConcurrentHashMap<>();
    private final Map<HttpUrl, RobotsFile> robots = new ConcurrentHashMap<>();

    /** @param about where a site's keeper can see who is asking; may be empty */
    PoliteClient(String about, Dns resolver, PublicSockets sockets, Duration timeout, Duration pause) {
        this.userAgent =
                ROBOT + "/1 (checks that a listed website still answers" + (about.isEmpty() ? "" : "; +" + about) + ")";
        this.pause = pause;
        this.http = new OkHttpClient.Builder()
                .dns(resolver)
                .socketFactory(sockets)
                // A proxy would connect in the sockets' place.
                .proxy(Proxy.NO_PROXY)
                .followRedirects(false)
                .retryOnConnectionFailure(false)
                .protocols(List.of(Protocol.HTTP_1_1))
                .callTimeout(timeout)
                .build();
    }

    Robots robots(HttpUrl page) throws IOException, InterruptedException {
        HttpUrl file = requireNonNull(page.resolve("/robots.txt"));
        RobotsFile known = robots.computeIfAbsent(file, url -> new RobotsFile());
        // Not the host's lock: two files that redirect to each other's host would deadlock.
        synchronized (known) {
            if (known.content == null) {
                known.content = fetchRobots(file);
            }
            return known.content;
        }
    }

    Answer get(HttpUrl page) throws IOException, InterruptedException {
        return get(page, 0);
    }

    private Robots fetchRobots(HttpUrl file) throws IOException, InterruptedException {
        Answer answer = get(file, MAX_ROBOTS_BYTES);
        for (int hops = 0; answer.location() != null && hops < MAX_REDIRECTS; hops++) {
            answer = get(answer.location(), MAX_ROBOTS_BYTES);
        }
        if (answer.status() >= 500 || answer.status() == 429) {
            return new Robots(null, answer.status());
        }
        BaseRobotRules rules = new SimpleRobotRulesParser(MAX_CRAWL_DELAY.toMillis(), 0)
                .parseContent(file.toString(), answer.body().toByteArray(), "text/plain", List.of(ROBOT));
        Host host = host(file);
        synchronized (host) {
            host.crawlDelay = Math.min(MAX_CRAWL_DELAY.toMillis(), Math.max(host.crawlDelay, rules.getCrawlDelay()));
        }
        return new Robots(rules, answer.status());
    }

    private Answer get(HttpUrl url, int maxBytes) throws IOException, InterruptedException {
        Request request = new Request.Builder()
                .url(url)
                .header("User-Agent", userAgent)
                .header("Accept", "text/html, */*")
                .header("Connection", "close")
                .build();
        Host host = host(url);
        synchronized (host) {
            MILLISECONDS.sleep(
                    host.lastRequest + Math.max(pause.toMillis(), host.crawlDelay) - System.currentTimeMillis());
            Call call = http.newCall(request);
            try (Response response = call.execute()) {
                String location = response.isRedirect() ? response.header("Location") : null;
                byte[] body = response.isSuccessful() && maxBytes > 0
                        ? response.body().byteStream().readNBytes(maxBytes)
                        : new byte[0];
                // Closing alone would first read on for a while.
                call.cancel();
                return new Answer(
                        response.code(), location == null ? null : url.resolve(location), ByteString.of(body));
            } finally {
                host.lastRequest = System.currentTimeMillis();
            }
        }
    }

    private Host host(HttpUrl url) {
        return hosts.computeIfAbsent(url.host().replaceAll("^www\\.|\\.$", ""), name -> new Host());
    }
}
