package dev.soop.directory.upkeep;

import static dev.soop.directory.api.ApiClient.STARTUPS;
import static dev.soop.directory.api.ApiClient.entry;
import static org.assertj.core.api.Assertions.assertThat;

import com.mongodb.client.model.Filters;
import com.mongodb.client.model.Updates;
import dev.soop.directory.CommandRun;
import dev.soop.directory.OnBothEngines;
import dev.soop.directory.RunningApp;
import dev.soop.directory.api.ApiClient;
import dev.soop.directory.entry.StartupId;
import dev.soop.directory.pages.PageClient;
import jakarta.mail.internet.InternetAddress;
import jakarta.mail.internet.MimeMessage;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.bson.Document;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class RemindersIT extends OnBothEngines {
    private MailServer mail;

    @BeforeEach
    void startServer() {
        mail = new MailServer();
    }

    @AfterEach
    void stopServer() {
        mail.close();
    }

    @Test
    void aContactGetsOneMailEachTimeItsEntryGrowsStale() throws Exception {
        add(1, "2020-01-01", "a@a.example");
        add(2, Instant.now().toString(), "fresh@b.example");
        add(3, "2020-01-01", "");
        api.send("PATCH", STARTUPS + "/1", "{'name': 'Café <b>'}").expect(200);
        Stream.generate(() -> CompletableFuture.supplyAsync(this::remind, task -> new Thread(task).start()))
                .limit(3)
                .toList()
                .forEach(run -> run.join().expect(0));
        assertThat(remind().expect(0)).contains("reminders: 0 sent");
        assertThat(mail.mails).hasSize(1);
        MimeMessage first = mail.mails.get(0);
        assertThat(first.getHeader("To")).containsExactly("a@a.example");
        assertThat(((InternetAddress) first.getFrom()[0]).getPersonal()).isEqualTo("Søk Startups");
        assertThat(first.getSubject()).isEqualTo("Is the entry for Café <b> still right?");

        // Neither an edit nor a round trip is a reason for another.
        api.send("PUT", STARTUPS + "/1", entry(1)).expect(200);
        for (String mode : List.of("upsert", "replace-all")) {
            api.send(
                            "POST",
                            STARTUPS + "/import?mode=" + mode,
                            api.get(STARTUPS + "/export").text())
                    .expect(200);
        }
        assertThat(remind().expect(0)).contains("reminders: 0 sent");
        api.send("PATCH", STARTUPS + "/1", "{'confirmed': '2021-01-01'}").expect(200);
        assertThat(remind().expect(0)).contains("reminders: 1 sent");
        api.send("PATCH", STARTUPS + "/1", "{'confirmed': '2022-01-01', '_contact': null}")
                .expect(200);
        assertThat(remind().expect(0)).contains("reminders: 0 sent");
    }

    @Test
    void noReadShowsTheAddressAndAFreeFieldCalledContactStaysPublic() {
        String created = api.post(
                        "{'id': 1, 'name': 'A', 'website': 'a.example', 'confirmed': '2020-01-01', '_contact': 'hidden@a.example', 'contact': 'open@a.example'}")
                .expect(201)
                .text();
        assertThat(created).contains("open@").doesNotContain("hidden@");
        for (String path : List.of(
                "/api/startups",
                "/api/startups/1",
                "/api/startups/stale",
                "/api/startups/export",
                "/api/startups/export?format=csv",
                "/startups",
                "/startups/1")) {
            assertThat(api.get(path).expect(200).text()).contains("open@").doesNotContain("hidden@");
        }
        assertThat(new PageClient(app)
                        .signIn(ApiClient.TOKEN)
                        .get("/startups/1/edit")
                        .response()
                        .body())
                .contains("Remove the contact")
                .doesNotContain("hidden@");
        assertThat(api.get(STARTUPS + "?q=hidden").items("id")).isEmpty();
        for (String bad : List.of(
                "'x'", "7", "'a@a.example, b@b.example'", "'a@a.example\\r\\nBcc: b@b.example'", "'a@[127.0.0.1]'")) {
            assertThat(api.send("PATCH", STARTUPS + "/1", "{'_contact': " + bad + "}")
                            .expect(422)
                            .text())
                    .contains("_contact")
                    .doesNotContain("a@");
        }
    }

    @Test
    void theLinkChangesNothingUntilAButtonIsPressed() throws Exception {
        add(1, "2020-01-01", "a@a.example");
        remind().expect(0);
        Document before = app.live().find().first();
        PageClient contact = new PageClient(app);
        PageClient.LoadedPage page = contact.get(mail.link()).expect(200);
        List<String> others = page.html().select("main a.button").eachAttr("href");
        PageClient.LoadedPage correct = contact.get(others.get(0)).expect(200);
        PageClient.LoadedPage withdraw = contact.get(others.get(1)).expect(200);
        contact.get(page.form().attr("action")).expect(405);
        assertThat(app.live().find().first()).isEqualTo(before);

        assertThat(contact.get(contact.submit(page).location()).texts(".notice"))
                .containsExactly("The startup was confirmed.");
        assertThat(api.get(STARTUPS + "/stale").items("id")).isEmpty();
        api.send("PATCH", STARTUPS + "/1", "{'confirmed': '2020-01-01'}").expect(200);
        contact.submit(correct, "website", "no site").expect(422);
        contact.submit(correct, "website", "new.example", "contact", "other@b.example")
                .expect(303);
        assertThat(api.get(STARTUPS + "/1").json())
                .containsEntry("website", "new.example")
                .doesNotContainKey("_stale");
        assertThat(app.live().find().first()).containsEntry("contact", "a@a.example");
        assertThat(contact.isSignedIn()).isFalse();

        assertThat(contact.submit(withdraw).texts("h1")).containsExactly("The entry was withdrawn");
        assertThat(api.ids()).isEmpty();
        contact.get(mail.link()).expect(403);
    }

    @Test
    void aLinkFitsOnlyItsEntryItsContactAndItsTime() throws Exception {
        add(2, "2019-01-01", "a@a.example");
        add(1, "2020-01-01", "a@a.example");
        remind().expect(0);
        String link = mail.link();
        PageClient contact = new PageClient(app);
        for (String wrong : List.of(
                link.replace("/1?", "/2?"),
                link.replace("key=1.", "key=1.9"),
                link.substring(0, link.length() - 1),
                "/contact/1")) {
            contact.get(wrong).expect(403);
            contact.send("POST", wrong.replaceFirst("(/[12])", "$1/delete"), "").expect(403);
        }
        String secret = app.live()
                .find(Filters.eq("1"))
                .first()
                .get("reminder", Document.class)
                .getString("secret");
        String expired =
                "/contact/1/confirm?key=" + ContactLink.key(secret, new StartupId("1"), "a@a.example", Instant.now());
        assertThat(contact.send("POST", expired, "").expect(410).html().text()).contains("The link has expired");
        contact.get(link).expect(200);
        api.send("PATCH", STARTUPS + "/1", "{'_contact': 'new@a.example'}").expect(200);
        contact.get(link).expect(403);
        assertThat(api.get(STARTUPS + "/stale").items("id")).hasSize(2);
    }

    @Test
    void aMailThatWasNotTakenIsTriedAgainAndHoldsUpNoOther() {
        add(1, "2018-01-01", "451@a.example");
        add(2, "2019-01-01", "550@a.example");
        add(3, "2020-01-01", "a@a.example");
        assertThat(remind("SMTP_PASSWORD", "wrong-sesame").expect(1))
                .contains("refuses the login")
                .doesNotContain("sesame");
        assertThat(remind("SMTP_TLS", "starttls").expect(1)).contains("STARTTLS");
        assertThat(remind("PUBLIC_URL", "").expect(1)).contains("publicUrl");
        assertThat(remind("MAIL_FROM", "nobody").expect(1)).contains("mailFrom");
        assertThat(remind("SMTP_HOST", "").expect(0)).contains("reminders: off");
        assertThat(remind().expect(1))
                .contains("1: refused with code 451", "2: refused with code 550", "1 sent, 2 failed")
                .doesNotContain("@");
        mail.refusing = false;
        assertThat(remind().expect(0)).contains("1 sent, 0 failed");
        app.live().updateOne(Filters.eq("2"), Updates.set("reminder.retry", Instant.now()));
        assertThat(remind().expect(0)).contains("1 sent, 0 failed");
        assertThat(mail.mails).hasSize(3);
    }

    private static void add(int id, String confirmed, String contact) {
        api.post(entry(id).replace("}", ", 'confirmed': '" + confirmed + "', '_contact': '" + contact + "'}"))
                .expect(201);
    }

    private CommandRun remind(String... setting) {
        Map<String, String> environment = RunningApp.environment(database.uri());
        environment.putAll(mail.settings());
        environment.put("CHECKS_PER_RUN", "0");
        if (setting.length > 0) {
            environment.put(setting[0], setting[1]);
        }
        return CommandRun.run(environment, "upkeep");
    }
}
