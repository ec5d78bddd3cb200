package dev.soop.directory.pages;

import static dev.soop.directory.api.ApiClient.TOKEN;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.directory.RunningApp;
import dev.soop.directory.api.ApiClient;
import dev.soop.directory.pages.PageClient.LoadedPage;
import dev.soop.mongodb.Database;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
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
            try (leaving) {
                alone.ready();
            }
            PageClient tab = new PageClient(alone).signIn(TOKEN);
            assertThat(tab.get("/").expect(503).texts("h1")).containsExactly("The database is not available");
            LoadedPage kept = tab.submit(tab.get("/startups/new"), "name", "Acme", "website", "acme.example");
            assertThat(kept.expect(503).fields()).containsEntry("name", "Acme");
        }
    }
}
