package dev.soop.directory.upkeep;

import static java.util.Objects.requireNonNull;

import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoCursor;
import com.mongodb.client.model.Filters;
import com.mongodb.client.model.Projections;
import com.mongodb.client.model.Sorts;
import com.mongodb.client.model.Updates;
import dev.soop.directory.config.FatalError;
import dev.soop.directory.config.MailSettings;
import dev.soop.directory.entry.Startup;
import dev.soop.directory.entry.StartupId;
import dev.soop.directory.store.StartupBson;
import dev.soop.directory.store.StartupCollection;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Date;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import org.apiguardian.api.API;
import org.bson.Document;

/**
 * Mails the contact of each stale entry, once for each time that it grows stale. The entry is marked first, so neither a
 * crash nor a second run at once sends a mail twice.
 */
@API(status = API.Status.INTERNAL)
public record Reminders(MongoCollection<Document> collection, MailSettings settings, Consumer<String> report) {
    /** Mail servers take a flood for spam. The rest follow in later runs. */
    private static final int MAX_MAILS = 500;

    private static final Duration AFTER_REFUSAL = Duration.ofDays(1);
    private static final String RETRY = "retry";

    private static final String TEXT = """
            Hello,

            This address is the contact for an entry in the startup directory at %s:

              %s
              %s

            It was last confirmed on %s. Is it still right? Here you can confirm, correct or withdraw it:

            %s

            Opening the link changes nothing. It works until %s, for anyone who has it, so do not pass it on.
            """;

    /** Returns whether the server took every mail. */
    public boolean run(int staleAfterDays) {
        List<Document> due = new ArrayList<>();
        try (MongoCursor<Document> stale = collection
                .find(Filters.and(
                        StartupCollection.unconfirmedFor(staleAfterDays), Filters.type(StartupBson.CONTACT, "string")))
                .projection(Projections.include(
                        "name", "website", StartupBson.CONFIRMED, StartupBson.CONTACT, StartupBson.REMINDER))
                .sort(Sorts.ascending(StartupBson.CONFIRMED))
                .cursor()) {
            while (due.size() < MAX_MAILS && stale.hasNext()) {
                Optional.of(stale.next()).filter(Reminders::isDue).ifPresent(due::add);
            }
        }
        int sent = 0;
        int failed = 0;
        try (Mailer mailer = new Mailer(settings)) {
            for (Document entry : due) {
                mailer.connect();
                Document reminder =
                        occasion(entry).append(ContactLink.SECRET, UUID.randomUUID() + "" + UUID.randomUUID());
                Document unchanged = occasion(entry)
                        .append(StartupBson.ID, entry.get(StartupBson.ID))
                        .append(StartupBson.REMINDER, entry.get(StartupBson.REMINDER));
                if (collection
                                .updateOne(unchanged, Updates.set(StartupBson.REMINDER, reminder))
                                .getMatchedCount()
                        > 0) {
                    boolean taken = send(mailer, entry, reminder.getString(ContactLink.SECRET));
                    sent += taken ? 1 : 0;
                    failed += taken ? 0 : 1;
                }
            }
        } finally {
            report.accept("reminders: " + sent + " sent, " + failed + " failed");
        }
        return failed == 0;
    }

    private static Document occasion(Document entry) {
        return new Document(StartupBson.CONFIRMED, entry.get(StartupBson.CONFIRMED))
                .append(StartupBson.CONTACT, entry.get(StartupBson.CONTACT));
    }

    private static boolean isDue(Document entry) {
        Document last = entry.get(StartupBson.REMINDER, new Document());
        return !last.entrySet().containsAll(occasion(entry).entrySet())
                || (last.get(RETRY) instanceof Date retry && !retry.toInstant().isAfter(Instant.now()));
    }

    private boolean send(Mailer mailer, Document entry, String secret) {
        Startup startup = StartupBson.startup(entry);
        String contact = entry.getString(StartupBson.CONTACT);
        Instant expires = Instant.now().plus(ContactLink.LIFETIME);
        String link = settings.publicUrl
                + ContactLink.path(startup.id(), "", ContactLink.key(secret, startup.id(), contact, expires));
        int code;
        try {
            code = mailer.send(
                    contact,
                    "Is the entry for " + startup.name().text() + " still right?",
                    TEXT.formatted(
                            settings.publicUrl,
                            startup.name().text(),
                            startup.website().text(),
                            day(requireNonNull(startup.confirmed())),
                            link,
                            day(expires)));
        } catch (FatalError e) {
            retry(secret, startup.id(), Duration.ZERO);
            throw e;
        }
        if (code >= 400) {
            retry(secret, startup.id(), code >= 500 ? AFTER_REFUSAL : Duration.ZERO);
        }
        if (code != 250) {
            report.accept("reminder for " + startup.id().text() + ": "
                    + (code == 0
                            ? "the server did not say whether it took the mail, which is not sent again"
                            : "refused with code " + code + ", to be tried "
                                    + (code >= 500 ? "in a day" : "in the next run")));
        }
        return code == 250;
    }

    private void retry(String secret, StartupId id, Duration after) {
        collection.updateOne(
                Filters.and(
                        Filters.eq(id.stored()), Filters.eq(StartupBson.REMINDER + "." + ContactLink.SECRET, secret)),
                Updates.set(StartupBson.REMINDER + "." + RETRY, Instant.now().plus(after)));
    }

    private static LocalDate day(Instant time) {
        return LocalDate.ofInstant(time, ZoneOffset.UTC);
    }
}
