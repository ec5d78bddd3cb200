package dev.soop.directory.upkeep;

import static java.util.stream.Collectors.joining;

import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.Filters;
import com.mongodb.client.model.Projections;
import com.mongodb.client.model.Sorts;
import com.mongodb.client.model.Updates;
import dev.soop.directory.entry.ConfirmedTime;
import dev.soop.directory.entry.Startup;
import dev.soop.directory.entry.WebsiteCheck;
import dev.soop.directory.entry.WebsiteCheck.SiteStatus;
import dev.soop.directory.store.StartupBson;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import okhttp3.Dns;
import org.apiguardian.api.API;
import org.bson.Document;

/** Visits the websites that have gone unchecked longest, and records what it finds. It changes nothing else. */
@API(status = API.Status.INTERNAL)
public final class WebsiteChecks {
    private static final int THREADS = 16;

    /** So that an hourly run ends before the next. Whatever is left comes first then. */
    private static final Duration TIME_LIMIT = Duration.ofMinutes(45);

    private final MongoCollection<Document> collection;
    private final PoliteClient client;
    private final Map<SiteStatus, Integer> counts = new ConcurrentHashMap<>();

    public WebsiteChecks(MongoCollection<Document> collection, String publicUrl) {
        this(
                collection,
                new PoliteClient(
                        publicUrl,
                        Dns.SYSTEM,
                        new PublicSockets(to -> to),
                        Duration.ofSeconds(15),
                        Duration.ofSeconds(1)));
    }

    WebsiteChecks(MongoCollection<Document> collection, PoliteClient client) {
        this.collection = collection;
        this.client = client;
    }

    /** Visits at most {@code limit} of those last checked {@code days} ago or earlier, and returns a summary. */
    public String run(int limit, int days) {
        if (limit == 0) {
            return "off";
        }
        // A thread for each host at a time, so that one with many entries holds up no other.
        Map<String, List<Startup>> byHost = new LinkedHashMap<>();
        collection
                .find(Filters.not(Filters.gt(StartupBson.CHECKED, ConfirmedTime.daysAgo(days))))
                .sort(Sorts.ascending(StartupBson.CHECKED))
                .projection(Projections.include("website", StartupBson.WEBSITE_KEY, StartupBson.CHECK))
                .limit(limit)
                .map(StartupBson::startup)
                .forEach(entry -> byHost.computeIfAbsent(entry.website().host(), host -> new ArrayList<>())
                        .add(entry));
        Instant end = Instant.now().plus(TIME_LIMIT);
        ExecutorService threads = Executors.newFixedThreadPool(THREADS);
        try {
            List<Future<?>> hosts = new ArrayList<>();
            byHost.values().forEach(entries -> hosts.add(threads.submit(() -> visit(entries, end))));
            for (Future<?> host : hosts) {
                host.get();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (ExecutionException e) {
            throw e.getCause() instanceof RuntimeException failure ? failure : new IllegalStateException(e);
        } finally {
            threads.shutdownNow();
        }
        return Stream.of(SiteStatus.values())
                .map(status -> counts.getOrDefault(status, 0) + " " + status.label)
                .collect(joining(", "));
    }

    private boolean visit(List<Startup> entries, Instant end) throws InterruptedException {
        for (Startup entry : entries) {
            if (Instant.now().isAfter(end)) {
                return false;
            }
            WebsiteVisit.Finding found;
            try {
                found = new WebsiteVisit(client, entry.website()).run();
            } catch (RuntimeException e) {
                // Left unchecked, it would come first in every run, and end each.
                found = new WebsiteVisit.Finding(SiteStatus.UNKNOWN, "gave an answer that could not be read");
            }
            Document check =
                    StartupBson.check(WebsiteCheck.of(found.status(), found.detail(), entry.check()), entry.website());
            collection.updateOne(
                    Filters.and(
                            Filters.eq(entry.id().stored()),
                            Filters.eq(StartupBson.WEBSITE_KEY, entry.website().key())),
                    Updates.set(StartupBson.CHECK, check));
            counts.merge(found.status(), 1, Integer::sum);
        }
        return true;
    }
}
