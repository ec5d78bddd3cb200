package dev.soop.directory.pages;

import static dev.soop.directory.api.ApiClient.TOKEN;
import static org.assertj.core.api.Assertions.assertThat;

import com.mongodb.client.model.Filters;
import com.mongodb.client.model.Updates;
import dev.soop.directory.RunningApp;
import dev.soop.directory.api.ApiClient;
import dev.soop.directory.pages.PageClient.LoadedPage;
import dev.soop.mongodb.Database;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.bson.Document;
import org.bson.conversions.Bson;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(180)
class SignInIT {
    private static Database database;
    private static RunningApp app;

    @BeforeAll
    static void start(@TempDir Path dir) throws InterruptedException {
        database = Database.start(Database.Engine.STAND_IN, dir);
        app = withToken(TOKEN);
    }

    @AfterAll
    static void stop() {
        app.close();
        database.close();
    }

    private static RunningApp withToken(String token) throws InterruptedException {
        Map<String, String> environment = RunningApp.environment(database.uri());
        environment.put("ADMIN_TOKEN", token);
        return RunningApp.start(environment).ready();
    }

    @Test
    void aSessionHoldsOnEveryNodeOfItsDirectoryAndLeavesOtherDirectoriesAlone() throws InterruptedException {
        PageClient tab = new PageClient(app).signIn(TOKEN);
        try (RunningApp node = withToken(TOKEN);
                RunningApp other = withToken("another");
                RunningApp locked = withToken("")) {
            assertThat(tab.at(node).isSignedIn()).isTrue();
            assertThat(tab.at(other).isSignedIn()).isFalse();
            assertThat(tab.at(locked).isSignedIn()).isFalse();
            assertThat(tab.at(locked).get("/sign-in").html().text()).contains("nobody can sign in");
            tab.at(other).signIn("another");
            assertThat(tab.isSignedIn()).isTrue();
            tab.submit(tab.get("/nowhere")).expect(303);
            assertThat(tab.isSignedIn()).isFalse();
            assertThat(tab.at(other).isSignedIn()).isTrue();
        }
    }

    @Test
    void signingOutEndsACopyOfTheCookieOnEveryNodeAndNoOtherSession() throws InterruptedException {
        PageClient tab = new PageClient(app).signIn(TOKEN);
        PageClient colleague = new PageClient(app).signIn(TOKEN);
        PageClient copy = new PageClient(app.api(), new HashMap<>(tab.cookies()), tab.headers());
        LoadedPage form = copy.get("/startups/new").expect(200);
        tab.submit(tab.get("/nowhere")).expect(303);
        try (RunningApp node = withToken(TOKEN)) {
            assertThat(copy.at(node).isSignedIn()).isFalse();
        }
        copy.submit(form, "name", "Copy", "website", "copy.example").expect(403);
        assertThat(colleague.isSignedIn()).isTrue();
    }

    @Test
    void wrongTokensAreCountedAcrossNodesAndLockNobodyOut() throws InterruptedException {
        PageClient curator =
                new PageClient(app).with("X-Forwarded-For", "2001:db8::1").signIn(TOKEN);
        curator.submit(curator.get("/nowhere")).expect(303);
        try (RunningApp node = withToken(TOKEN)) {
            for (int n = 0; n < 6; n++) {
                // Neither what it says of itself nor another address of its network makes it someone else.
                PageClient stranger = new PageClient(n % 2 == 0 ? app : node)
                        .with("X-Forwarded-For", "192.0.2." + n + ", 2001:db8::" + n);
                stranger.submit(stranger.get("/sign-in"), "token", "guess").expect(n < 5 ? 403 : 429);
            }
        }
        PageClient sameNetwork = new PageClient(app).with("X-Forwarded-For", "2001:db8::1");
        assertThat(sameNetwork.signIn(TOKEN).isSignedIn()).isTrue();

        // As after a flood from that network.
        fillQueue(Filters.and(Filters.gte("wrong", 5), Filters.ne("_id", "tries of all")));
        PageClient stranger = new PageClient(app).with("X-Forwarded-For", "2001:db8::1");
        LoadedPage unseen =
                stranger.submit(stranger.get("/sign-in"), "token", TOKEN).expect(429);
        assertThat(unseen.response().headers().firstValue("Retry-After")).hasValue("20");
        assertThat(stranger.isSignedIn()).isFalse();
        new PageClient(app).with("X-Forwarded-For", "192.0.2.7").signIn(TOKEN);

        // As after one from everywhere.
        fillQueue(Filters.eq("tries of all"));
        stranger.with("X-Forwarded-For", "192.0.2.8")
                .submit(unseen, "token", TOKEN)
                .expect(429);
        assertThat(curator.signIn(TOKEN).isSignedIn()).isTrue();
    }

    @Test
    void triesSentSideBySideEachGetALaterTurn() {
        PageClient stranger = new PageClient(app);
        LoadedPage form = stranger.get("/sign-in");
        long start = System.currentTimeMillis();
        List<CompletableFuture<LoadedPage>> tries = Stream.generate(() -> CompletableFuture.supplyAsync(
                        () -> stranger.submit(form, "token", "guess"), task -> new Thread(task).start()))
                .limit(7)
                .toList();
        assertThat(tries.stream().map(one -> one.join().response().statusCode()))
                .containsExactlyInAnyOrder(403, 403, 403, 403, 403, 429, 429);
        assertThat(System.currentTimeMillis() - start).as("pauses of 1 and 2 s").isGreaterThanOrEqualTo(3000);
    }

    @AfterEach
    void forgetTries() {
        app.database().getCollection("sessions").deleteMany(new Document());
    }

    private static void fillQueue(Bson counts) {
        Bson full =
                Updates.combine(Updates.set("wrong", 99), Updates.set("next", System.currentTimeMillis() + 600_000));
        assertThat(app.database()
                        .getCollection("sessions")
                        .updateMany(counts, full)
                        .getMatchedCount())
                .isOne();
    }

    @Test
    void theCookieHidesTheTokenAndIsSecureBehindHttps() {
        assertThat(cookieOf(new PageClient(app)))
                .endsWith("; Max-Age=43200; Path=/; HttpOnly; SameSite=Lax")
                .doesNotContain(TOKEN);
        assertThat(cookieOf(new PageClient(app).with("X-Forwarded-Proto", "https")))
                .endsWith("; Secure");
        assertThat(cookieOf(new PageClient(app).with("Forwarded", "proto=https")))
                .endsWith("; Secure");
    }

    private static String cookieOf(PageClient tab) {
        LoadedPage answer = tab.submit(tab.get("/sign-in"), "token", TOKEN);
        return answer.response().headers().firstValue("Set-Cookie").orElseThrow();
    }

    @Test
    void signingInLeadsOnlyToTheDirectorysOwnPages() {
        for (String next : List.of("//a.example", "https://a.example", "/\\a.example", "/?\r\nA: b", "/api/startups")) {
            PageClient tab = new PageClient(app);
            assertThat(tab.submit(tab.get("/sign-in"), "token", TOKEN, "next", next)
                            .location())
                    .isEqualTo("/");
        }
        PageClient tab = new PageClient(app);
        LoadedPage form = tab.get(tab.get("/startups/1/edit").location());
        tab.submit(form, "token", "x".repeat(FormData.MAX_BYTES)).expect(413);
        assertThat(tab.submit(form, "token", "my-guess").expect(403).response().body())
                .doesNotContain("my-guess");
        assertThat(tab.submit(form, "token", TOKEN).location()).isEqualTo("/startups/1/edit");
    }

    @Test
    void aFormCountsOnlyFromItsOwnBrowserAndOriginWithASession() {
        String before = app.api().post(ApiClient.entry(1)).expect(201).text();
        PageClient guest = new PageClient(app);
        LoadedPage signIn = guest.get("/sign-in");
        new PageClient(app).submit(signIn, "token", TOKEN).expect(403);
        guest.submit(signIn, "token", TOKEN, "csrf", "").expect(403);
        PageClient tab = new PageClient(app).signIn(TOKEN);
        PageClient colleague = new PageClient(app).signIn(TOKEN);
        for (String path : List.of("/startups/new", "/startups/1/edit", "/startups/1", "/startups/1/delete", "/no")) {
            LoadedPage form = tab.get(path);
            tab.submit(form, "csrf", "").expect(403);
            colleague.submit(form).expect(403);
            tab.with("Sec-Fetch-Site", "same-site").submit(form).expect(403);
            tab.with("Origin", "http://127.0.0.1:1").submit(form).expect(403);
            guest.submit(form, "csrf", signIn.fields().get("csrf")).expect(path.equals("/no") ? 303 : 403);
        }
        guest.send("POST", "/startups/import", "").expect(403);
        tab.send("DELETE", "/api/startups/1", "").expect(401);
        assertThat(app.api().get("/api/startups/1").text()).isEqualTo(before);

        LoadedPage form = tab.get("/startups/1/delete");
        tab.cookies().keySet().removeIf(name -> name.contains("session"));
        assertThat(tab.submit(form).expect(403).texts("h1")).containsExactly("You are not signed in");
        tab.signIn(TOKEN)
                .with("Origin", "http://127.0.0.1:" + app.api().port())
                .submit(form)
                .expect(303);
    }

    @Test
    void withoutTheDatabaseAPageSaysSoAndAFormKeepsWhatWasTyped(@TempDir Path dir) throws InterruptedException {
        Database leaving = Database.start(Database.Engine.STAND_IN, dir);
        try (RunningApp alone =
                RunningApp.start(RunningApp.environment(leaving.uri() + "/?serverSelectionTimeoutMS=500"))) {
            PageClient tab;
            try (leaving) {
                tab = new PageClient(alone.ready()).signIn(TOKEN);
            }
            PageClient uncounted = new PageClient(alone);
            uncounted.submit(uncounted.get("/sign-in"), "token", TOKEN).expect(503);
            assertThat(tab.get("/").expect(503).texts("h1")).containsExactly("The database is not available");
            LoadedPage kept = tab.submit(tab.get("/startups/new"), "name", "Acme", "website", "acme.example");
            assertThat(kept.expect(503).fields()).containsEntry("name", "Acme");
        }
    }
}
