package dev.soop.directory.api;

import dev.soop.directory.entry.ConfirmedTime;
import dev.soop.directory.entry.RequestError;
import dev.soop.directory.entry.Startup;
import dev.soop.directory.entry.StartupId;
import dev.soop.directory.entry.StartupInput;
import dev.soop.directory.entry.Website;
import dev.soop.directory.store.PlaceCounts;
import dev.soop.directory.store.ResultPage;
import dev.soop.directory.store.SearchFilter;
import dev.soop.directory.store.StartupCollection;
import java.io.IOException;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The requests on one collection of startups. */
record StartupApi(ApiRequest request, StartupCollection startups, int staleAfterDays) {
    static final int MAX_BODY = 256 * 1024;
    static final int MAX_BULK_BODY = 8 * 1024 * 1024;
    static final int MAX_BULK_ITEMS = 10_000;
    static final int DEFAULT_LIMIT = 50;
    static final int MAX_LIMIT = 1000;

    record PageBody(
            List<Map<String, Object>> items, @Nullable String next, Freshness freshness) {}

    /** Of the entries on one page. */
    record Freshness(
            int staleAfterDays,
            long stale,
            long failing,
            @Nullable String oldestConfirmed) {}

    void list() {
        ResultPage.Cursor after = request.after(ResultPage.Cursor::parse);
        answer(startups.list(request.search(), after, limit()));
    }

    void stale() {
        int days = request.parameter("days").map(ConfirmedTime::days).orElse(staleAfterDays);
        ResultPage.Cursor after = request.after(ResultPage.Cursor::parseDated);
        answer(
                request.flag("failing", false)
                        ? startups.toReview(days, after, limit())
                        : startups.stale(days, after, limit()));
    }

    void confirm() {
        answer(startups.confirm(request.id()));
    }

    void count(PlaceCounts counts) {
        SearchFilter search = request.search();
        String by = request.parameter("by").orElse("").toLowerCase(Locale.ROOT);
        if (by.isEmpty()) {
            request.answer(200, Map.of("count", startups.count(search)));
            return;
        }
        if (!by.equals("city") && !by.equals("country")) {
            throw RequestError.invalid("by", "must be city or country");
        }
        PlaceCounts.PlaceTable table = counts.of(startups, search);
        Map<String, Object> body = new LinkedHashMap<>();
        body.put("count", table.total(search.place()));
        body.put("places", by.equals("city") ? table.cities(search.place()) : table.countries(search.place()));
        body.put("asOf", table.asOf().toString());
        request.answer(200, body);
    }

    void get() {
        answer(startups.get(request.id()));
    }

    void create() throws IOException {
        Startup startup = StartupInput.startup(request.body(MAX_BODY), null);
        startups.add(startup);
        String collection = request.http().path().replaceFirst("/$", "");
        request.http().header("Location", collection + "/" + startup.id().text());
        request.answer(201, startup.fields(staleUntil()));
    }

    void replace() throws IOException {
        StartupId id = request.id();
        answer(startups.replace(StartupInput.startup(request.body(MAX_BODY), id)));
    }

    void patch() throws IOException {
        StartupId id = request.id();
        answer(startups.patch(id, StartupInput.patch(request.body(MAX_BODY), id)));
    }

    void delete() {
        startups.delete(request.id());
        request.http().status(204);
    }

    /** Refuses other parameters, since whoever adds a filter means it to limit what goes. */
    void deleteByWebsite() {
        if (request.http().queryString() == null) {
            // The collection itself cannot be deleted.
            request.http().header("Allow", "GET, HEAD, POST");
            throw new RequestError(405, "method", "must be one of GET, HEAD, POST, or name an entry with ?website=");
        }
        Website website = Website.parse(request.parameter("website").orElse(null));
        if (request.http().queryParams("website").size() > 1
                || request.http().queryParamMap().size() > 1) {
            throw RequestError.invalid("query", "must name one website, and nothing else");
        }
        startups.delete(website);
        request.http().status(204);
    }

    void bulk() throws IOException {
        boolean ordered = request.flag("ordered", true);
        if (!(request.body(MAX_BULK_BODY) instanceof List<?> items)) {
            throw RequestError.invalid("body", "must be a JSON array of startups");
        }
        if (items.size() > MAX_BULK_ITEMS) {
            throw new RequestError(413, "body", "has more than " + MAX_BULK_ITEMS + " items; send them in parts");
        }
        request.answer(200, startups.addAll(items, ordered));
    }

    private void answer(Startup startup) {
        request.answer(200, startup.fields(staleUntil()));
    }

    private void answer(ResultPage page) {
        Instant until = staleUntil();
        List<Startup> items = page.items();
        Freshness freshness = new Freshness(
                staleAfterDays,
                items.stream().filter(item -> item.isStale(until)).count(),
                items.stream()
                        .filter(item -> item.check() != null && item.check().failingSince() != null)
                        .count(),
                items.stream()
                        .map(Startup::confirmed)
                        .filter(Objects::nonNull)
                        .min(Instant::compareTo)
                        .map(Instant::toString)
                        .orElse(null));
        request.answer(
                200,
                new PageBody(items.stream().map(item -> item.fields(until)).toList(), page.nextToken(), freshness));
    }

    Instant staleUntil() {
        return ConfirmedTime.daysAgo(staleAfterDays);
    }

    private int limit() {
        int limit = request.parameter("limit")
                .map(text -> text.matches("[0-9]{1,9}") ? Integer.parseInt(text) : 0)
                .orElse(DEFAULT_LIMIT);
        if (limit < 1 || limit > MAX_LIMIT) {
            throw RequestError.invalid("limit", "must be a number from 1 to " + MAX_LIMIT);
        }
        return limit;
    }
}
