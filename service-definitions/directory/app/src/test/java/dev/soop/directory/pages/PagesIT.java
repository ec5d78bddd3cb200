package dev.soop.directory.pages;

import static dev.soop.directory.api.ApiClient.STARTUPS;
import static dev.soop.directory.api.ApiClient.TOKEN;
import static dev.soop.directory.api.ApiClient.entry;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.directory.OnBothEngines;
import dev.soop.directory.RunningApp;
import dev.soop.directory.entry.StartupId;
import dev.soop.directory.pages.PageClient.LoadedPage;
import dev.soop.directory.store.CollectionSchema;
import dev.soop.directory.store.StartupCollection;
import dev.soop.directory.store.StartupRevision;
import dev.soop.directory.store.StartupStore;
import java.util.List;
import org.bson.Document;
import org.junit.jupiter.api.Test;

class PagesIT extends OnBothEngines {
    @Test
    void onlyAClientThatPrefersHtmlGetsPages() {
        PageClient tab = new PageClient(app);
        LoadedPage front = tab.get("/").expect(200);
        assertThat(front.texts("h2")).containsExactly("No startups yet");
        assertThat(front.response().headers().allValues("Vary")).containsExactly("Accept");
        assertThat(front.response()
                        .headers()
                        .firstValue("Content-Security-Policy")
                        .orElseThrow())
                .startsWith("default-src 'none'")
                .doesNotContain("unsafe");
        for (String accept : List.of("*/*", "application/json, text/html;q=0.5", "text/html;q=0")) {
            assertThat(tab.with("Accept", accept).get("/").response().body()).startsWith("{\"service\"");
        }
        for (String missing : List.of("/nowhere", "/startups/7", "/startups/a.b")) {
            assertThat(tab.get(missing).expect(404).texts("h1")).containsExactly("There is nothing here");
        }
        assertThat(tab.get("/sign-out").expect(405).texts("h1")).hasSize(1);
        assertThat(tab.get("/api/nowhere").expect(404).response().body()).startsWith("{\"errors\"");
        String tag = api.get("/assets/style.css").expect(200).header("ETag");
        tab.with("If-None-Match", tag).get("/assets/style.css").expect(304);
    }

    @Test
    void whatPeopleTypeStaysTextAndOnlyWebAddressesAreLinks() {
        String markup = "</textarea></title><script>x</script>\\u0022 onfocus=x";
        api.post("{'id': 1, 'name': '%s', 'website': 'a.example', 'bio': '%s', 'tags': ['%s'], 'a': 'javascript:x',"
                                .formatted(markup, markup, markup)
                        + " 'blog': 'HTTP://blog.example/a', 'confirmed': '2001-01-01'}")
                .expect(201);
        app.live().updateOne(new Document(), Document.parse("{$set: {website: 'javascript://a.example/%0Ax'}}"));
        PageClient tab = new PageClient(app).signIn(TOKEN);
        for (String path : List.of("", "/1", "/1/edit", "/1/delete", "/stale", "?q=%22+onfocus%3Dx")) {
            LoadedPage page = tab.get("/startups" + path).expect(200);
            assertThat(page.html().select("script, [onfocus]")).as(path).isEmpty();
            assertThat(page.html().text()).contains("<script>x</script>");
            assertThat(page.html().select("a").eachAttr("href")).allMatch(href -> href.matches("(?i)(/|#|http:).*"));
        }
        assertThat(tab.get("/startups/1").texts(".facts a")).containsExactly("HTTP://blog.example/a");
        assertThat(tab.get("/startups?q=.*").texts("h2")).containsExactly("No startup matches “.*”");
    }

    @Test
    void aBadParameterIsExplained() {
        PageClient tab = new PageClient(app);
        assertThat(tab.get("/startups?q=" + "x".repeat(201)).expect(422).texts("#q-error"))
                .containsExactly("The search is longer than 200 characters.");
        assertThat(tab.get("/startups/stale?days=soon").expect(422).fields()).containsEntry("days", "soon");
        assertThat(tab.get("/startups?after=x").expect(422).html().text()).contains("no page of this list");
    }

    @Test
    void everyFaultOfAFormStandsBesideItsFieldAndWhatWasTypedStays() {
        api.post(entry(1)).expect(201);
        PageClient tab = new PageClient(app).signIn(TOKEN);
        LoadedPage form = tab.get("/startups/new");
        LoadedPage faulty =
                tab.submit(form, "website", "no site", "field-0", "name", "value-1", "x", "field-2", "$set");
        assertThat(faulty.expect(422).html().select(".error").eachAttr("id"))
                .containsExactly("name-error", "website-error", "field-0-error", "field-1-error", "field-2-error");
        assertThat(faulty.fields()).containsEntry("website", "no site").containsEntry("field-2", "$set");
        LoadedPage taken = tab.submit(form, "name", "n1", "website", "www.w1.example");
        assertThat(taken.expect(409).texts(".error"))
                .containsExactly("The name is already taken.", "The website is already taken.");
        LoadedPage twice =
                tab.submit(taken, "field-0", "a", "field-1", "a ", "field-2", "b", "value-2", "x".repeat(5001));
        assertThat(twice.expect(422).texts(".error"))
                .containsExactly("“a ” is there twice.", "“b” is longer than 5000 characters.");
        tab.submit(form, "name", "x".repeat(EditingPages.MAX_BYTES)).expect(413);
        tab.send("POST", "/startups/new", "a=1&".repeat(FormData.MAX_FIELDS + 1))
                .expect(413);
        tab.send("POST", "/startups/new", "name=%").expect(400);
        assertThat(api.ids()).containsExactly("1");
    }

    @Test
    void anEditNeverOverwritesAnotherUnseen() {
        api.post(entry(2)).expect(201);
        api.post("{'id': 1, 'name': 'A', 'website': 'a.example', 'old': 1}").expect(201);
        PageClient tab = new PageClient(app).signIn(TOKEN);
        LoadedPage form = tab.get("/startups/1/edit");
        api.send("PATCH", STARTUPS + "/1", "{'city': 'Oslo'}").expect(200);
        LoadedPage clash = tab.submit(form, "name", "Mine", "remove-0", "on").expect(409);
        assertThat(clash.texts(".facts dd")).contains("A", "Oslo");
        assertThat(api.get(STARTUPS + "/1").json()).containsEntry("name", "A");

        assertThat(tab.submit(clash, "name", "N2").expect(409).texts("#name-error"))
                .hasSize(1);
        String confirmed = api.send("POST", STARTUPS + "/1/confirm", "").json().getString("confirmed");
        assertThat(tab.submit(clash).location()).isEqualTo("/startups/1?done=saved");
        assertThat(api.get(STARTUPS + "/1").json())
                .containsOnlyKeys("id", "name", "website", "confirmed")
                .containsEntry("name", "Mine")
                .containsEntry("confirmed", confirmed);

        api.send("DELETE", STARTUPS + "/1", "").expect(204);
        tab.submit(tab.submit(clash).expect(404)).expect(303);
        assertThat(api.get(STARTUPS).items("name")).containsExactly("Mine", "N2");
    }

    @Test
    void aChangeBetweenReadingAndWritingIsNoticedToo() {
        api.post(entry(1)).expect(201);
        StartupCollection startups = new StartupCollection(
                app.database(), StartupStore.LIVE, CollectionSchema.read(RunningApp.DEFINITION.resolve("schema.json")));
        StartupRevision read = new StartupRevision(startups, new StartupId("1"));
        api.send("PATCH", STARTUPS + "/1", "{'city': 'Oslo'}").expect(200);
        assertThat(read.replaceWith(read.startup())).isEmpty();
        assertThat(api.get(STARTUPS + "/1").json()).containsEntry("city", "Oslo");
    }

    @Test
    void replacingEverythingTakesATickAndAWholeGoodFile() {
        api.post(entry(1)).expect(201);
        PageClient tab = new PageClient(app).signIn(TOKEN).with("Content-Type", "multipart/form-data; boundary=edge");
        String unsure = MultipartUploadTest.field(
                        "csrf", tab.get("/startups/import").fields().get("csrf"))
                + MultipartUploadTest.field("mode", "replace-all");
        String sure = unsure + MultipartUploadTest.field("sure", "on");
        String file = MultipartUploadTest.file("name,website\nNew,new.example\n");
        LoadedPage asked = tab.send("POST", "/startups/import", unsure + file + MultipartUploadTest.END);
        assertThat(asked.expect(422).texts("#sure-error")).hasSize(1);
        assertThat(asked.fields()).containsEntry("mode", "replace-all");
        assertThat(tab.send("POST", "/startups/import", sure + MultipartUploadTest.END)
                        .texts("#file-error"))
                .containsExactly("Choose a file.");
        tab.send("POST", "/startups/import", sure + file).expect(400);
        tab.send("POST", "/startups/import", file + MultipartUploadTest.END).expect(403);
        String large = MultipartUploadTest.file("PK\3\4" + "x".repeat(8_000_000));
        assertThat(tab.send("POST", "/startups/import", sure + large + MultipartUploadTest.END)
                        .expect(400)
                        .texts(".notice")
                        .get(0))
                .startsWith("The file is a workbook");
        assertThat(api.ids()).containsExactly("1");
        tab.send("POST", "/startups/import", sure + file + MultipartUploadTest.END)
                .expect(200);
        assertThat(api.get(STARTUPS).items("name")).containsExactly("New");
    }
}
