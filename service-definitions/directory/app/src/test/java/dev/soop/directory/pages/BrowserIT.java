package dev.soop.directory.pages;

import static dev.soop.directory.api.ApiClient.STARTUPS;
import static org.assertj.core.api.Assertions.assertThat;

import com.mongodb.client.model.Filters;
import com.mongodb.client.model.Updates;
import dev.soop.directory.CommandRun;
import dev.soop.directory.RunningApp;
import dev.soop.directory.api.ApiClient;
import dev.soop.directory.entry.Website;
import dev.soop.directory.entry.WebsiteCheck;
import dev.soop.directory.store.StartupBson;
import dev.soop.directory.upkeep.MailServer;
import dev.soop.mongodb.Database;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import org.bson.Document;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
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
        browser.press("Import");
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

    @ParameterizedTest
    @CsvSource({"1200,light", "360,dark"})
    void aStrangersListIsPreviewedImportedAndBrowsedByPlace(int width, String scheme, @TempDir Path dir)
            throws IOException {
        StringBuilder list = new StringBuilder("Company,Blog URL,Demo URL,HQ,Email\nBroken,\"x\" y,,,\n");
        for (int n = 0; n < 14; n++) {
            list.append("Firm <i>%d</i>,blog.f%d.example,f%d.example,\"%s\",ceo@f.example\n"
                    .formatted(n, n, n % 13, n < 3 ? "Zürich, Switzerland" : "Town " + (char) ('A' + n) + ", Norway"));
        }
        browser.reset(width, 1500, scheme);
        browser.open(app, "/startups/import");
        signIn();
        browser.find("#file")
                .sendKeys(Files.writeString(dir.resolve("list.csv"), list).toString());
        browser.inspect(width + "-import");
        browser.press("Preview");
        assertThat(browser.texts(".notice.bad").get(0)).contains("\"Blog URL\", \"Demo URL\". Choose it below.");
        browser.inspect(width + "-choose");
        browser.find("#website [value='Demo URL']").click();
        browser.find("#contact [value='Email']").click();
        browser.press("Preview again");
        assertThat(browser.texts(".totals dd")).containsExactly("15", "13", "0", "2");
        assertThat(browser.texts(".first-rows strong")).startsWith("Firm <i>0</i>");
        assertThat(app.api().ids()).isEmpty();
        browser.inspect(width + "-preview");
        browser.press("Import");
        assertThat(browser.texts("tbody a")).containsExactly("Firm <i>0</i>");
        assertThat(app.live().countDocuments(Filters.exists("contact"))).isEqualTo(13);
        assertThat(app.database().getCollection("uploads.chunks").countDocuments())
                .isZero();
        browser.inspect(width + "-imported");

        browser.press("Browse the startups");
        assertThat(browser.texts(".places a")).startsWith("Norway 10", "Switzerland 3", "Zürich 3");
        browser.inspect(width + "-places");
        browser.press("Zürich 3");
        browser.leaveBy(() -> browser.type("q", "f1" + Keys.ENTER));
        assertThat(browser.texts(".card h2")).containsExactly("Firm <i>1</i>");
        browser.inspect(width + "-city");
        browser.press("Zürich 1");
        assertThat(browser.texts(".card h2")).hasSize(4);
    }

    @ParameterizedTest
    @CsvSource({"1200,light", "360,dark"})
    void aContactCorrectsAndWithdrawsWhatTheCuratorHasToReview(int width, String scheme) throws Exception {
        app.api()
                .post(
                        "{'id': 1, 'name': 'Fernwick', 'website': 'fernwick.example', 'confirmed': '2020-01-01', 'city': 'Oslo', '_contact': 'a@a.example'}")
                .expect(201);
        WebsiteCheck failing = new WebsiteCheck(
                WebsiteCheck.SiteStatus.FAILING, Instant.now(), null, Instant.now(), 3, "did not answer in time");
        app.live()
                .updateOne(
                        Filters.eq("1"),
                        Updates.set("check", StartupBson.check(failing, Website.parse("fernwick.example"))));
        browser.reset(width, 900, scheme);
        browser.open(app, "/review");
        signIn();
        assertThat(browser.texts(".review h2")).containsExactly("Fernwick");
        browser.inspect(width + "-review");
        browser.press("Edit");
        browser.inspect(width + "-edit-contact");
        browser.press("Sign out");

        try (MailServer mail = new MailServer()) {
            Map<String, String> environment = RunningApp.environment(database.uri());
            environment.putAll(mail.settings());
            environment.put("CHECKS_PER_RUN", "0");
            CommandRun.run(environment, "upkeep").expect(0);
            browser.open(app, mail.link());
        }
        browser.inspect(width + "-contact");
        browser.press("Correct");
        browser.inspect(width + "-correct");
        browser.leaveBy(() -> browser.type("website", "fernwick.example.org" + Keys.ENTER));
        assertThat(browser.texts(".facts dd")).contains("fernwick.example.org");
        assertThat(browser.texts(".badge")).isEmpty();
        browser.press("Withdraw");
        browser.inspect(width + "-withdraw");
        browser.press("Withdraw for good");
        browser.inspect(width + "-withdrawn");
        assertThat(app.api().ids()).isEmpty();
    }

    private static void signIn() {
        browser.leaveBy(() -> browser.type("token", ApiClient.TOKEN + Keys.ENTER));
    }
}
