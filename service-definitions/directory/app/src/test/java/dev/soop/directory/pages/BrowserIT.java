package dev.soop.directory.pages;

import static dev.soop.directory.api.ApiClient.STARTUPS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.directory.RunningApp;
import dev.soop.directory.api.ApiClient;
import dev.soop.mongodb.Database;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.bson.Document;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;

@Timeout(600)
class BrowserIT {
    private static final Path SAMPLE = RunningApp.DEFINITION.resolve("app/src/test/resources/sample-startups.csv");

    private static Chromium browser;
    private static Database database;
    private static RunningApp app;

    @BeforeAll
    static void start(@TempDir Path dir) throws Exception {
        browser = Chromium.start(dir);
        database = Database.start(Database.Engine.STAND_IN, dir.resolve("data"));
        app = RunningApp.start(RunningApp.environment(database.uri())).ready();
    }

    @AfterAll
    static void stop() throws Exception {
        for (AutoCloseable started : new AutoCloseable[] {browser, app, database}) {
            if (started != null) {
                started.close();
            }
        }
    }

    @BeforeEach
    void empty() {
        app.live().deleteMany(new Document());
    }

    @Test
    void atADeskAnAdministratorImportsAListAndTendsIt() throws IOException {
        browser.reset(1200, 800, "light");
        browser.open(app, "/");
        browser.inspect("empty");
        browser.press("Import a file");
        browser.type("token", "wrong");
        browser.press("Sign in");
        assertThat(browser.texts("#token-error")).containsExactly("That is not the admin token.");
        browser.inspect("sign-in");
        signIn();
        assertThat(browser.driver().executeScript("return document.cookie")).isEqualTo("");

        browser.find("#file").sendKeys(SAMPLE.toString());
        browser.inspect("import");
        browser.leaveBy(() -> browser.find("main button").click());
        assertThat(browser.texts(".totals dd")).containsExactly("28", "26", "0", "2");
        assertThat(browser.texts("tbody th")).containsExactly("28", "29");
        browser.inspect("imported");

        browser.press("Browse the startups");
        assertThat(browser.texts(".card h2")).hasSize(24).startsWith("Amberloom", "Brinewick");
        browser.inspect("browse");
        browser.press("Next page");
        assertThat(browser.texts(".card h2")).containsExactly("Yarrowby", "Zephyrmill");
        browser.leaveBy(() -> browser.type("q", "BRINE" + Keys.ENTER));
        assertThat(browser.texts(".card h2")).containsExactly("Brinewick");

        browser.press("Brinewick");
        String id = app.api().get(STARTUPS + "?q=brinewick").items("id").get(0).toString();
        String awkward = "{'note': '\\nfirst\\r\\nsecond\\u0000 </textarea>', 'zip': '0150', 'staff': 12, 'share': 1.0,"
                + " 'hiring': true, 'mixed': [1, '1', ''], 'tags': ['kelp', 'food']}";
        Document before = app.api().send("PATCH", STARTUPS + "/" + id, awkward).json();
        browser.press("Edit");
        browser.inspect("edit");
        browser.leaveBy(() -> browser.type("name", "Brinewick Farms" + Keys.ENTER));
        assertThat(browser.texts(".notice")).containsExactly("Your changes were saved.");
        assertThat(app.api().get(STARTUPS + "/" + id).json()).isEqualTo(before.append("name", "Brinewick Farms"));
        browser.inspect("entry");

        browser.press("Stale");
        assertThat(browser.texts(".lines h2")).containsExactly("Fernhollow Labs", "Cindergrid", "Moltenberry");
        browser.inspect("stale");
        browser.press("Confirm");
        assertThat(browser.texts(".lines h2")).containsExactly("Fernhollow Labs", "Cindergrid");

        browser.press("Sign out");
        browser.open(app, "/startups/new");
        assertThat(browser.texts("h1")).containsExactly("Sign in");
    }

    @Test
    void onAPhoneInTheDarkAnEntryIsAddedCorrectedAndDeleted() throws IOException {
        app.api().send("POST", STARTUPS + "/import", Files.readString(SAMPLE)).expect(200);
        browser.reset(360, 900, "dark");
        browser.open(app, "/");
        browser.inspect("phone-browse");
        browser.open(app, "/startups/new");
        signIn();
        String name = "<b>Quill</b> & \"Co\" " + "W".repeat(40);
        browser.type("name", name);
        browser.type("website", "javascript:alert(1)");
        browser.type("field-0", "staff");
        browser.find("#kind-0 [value=NUMBER]").click();
        browser.type("value-0", "a few");
        browser.press("Save");
        assertThat(browser.texts(".error")).hasSize(2).contains("“staff” must be a number, such as 12 or 3.5.");
        assertThat(browser.find("#name").getDomProperty("value")).isEqualTo(name);
        browser.inspect("phone-errors");

        browser.type("website", "quill.example");
        browser.type("value-0", "4");
        browser.press("More fields");
        browser.type("field-5", "city");
        browser.type("value-5", "Tromsø");
        browser.press("Save");
        assertThat(browser.texts("h1")).containsExactly(name);
        assertThat(browser.find(".facts a").getDomAttribute("href")).isEqualTo("https://quill.example");
        assertThat(app.api().get(STARTUPS + "?q=quill.example").text()).contains("'staff':4,'city':'Tromsø'");
        browser.inspect("phone-entry");

        browser.press("Delete");
        browser.inspect("phone-delete");
        browser.press("Delete for good");
        assertThat(app.api().get(STARTUPS + "?q=quill.example").items("id")).isEmpty();
        browser.press("Stale");
        browser.inspect("phone-stale");
        browser.press("Import");
        browser.find("[value=replace-all]").click();
        assertThat(browser.find("#sure").isDisplayed()).isTrue();
        browser.inspect("phone-import");
        browser.open(app, "/nowhere");
        assertThat(browser.texts("h1")).containsExactly("There is nothing here");
        browser.inspect("phone-404");
    }

    private static void signIn() {
        browser.leaveBy(() -> browser.type("token", ApiClient.TOKEN + Keys.ENTER));
    }
}
