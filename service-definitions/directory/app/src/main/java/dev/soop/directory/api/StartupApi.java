package dev.soop.directory.api;

import dev.soop.directory.entry.ConfirmedTime;
import dev.soop.directory.entry.RequestError;
import dev.soop.directory.entry.Startup;
import dev.soop.directory.entry.StartupId;
import dev.soop.directory.entry.StartupInput;
import dev.soop.directory.entry.Website;
import dev.soop.directory.store.ResultPage;
import dev.soop.directory.store.SearchFilter;
import dev.soop.directory.store.StartupCollection;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The requests on one collection of startups. */
record StartupApi(ApiRequest request, StartupCollection startups) {
    static final int MAX_BODY = 256 * 1024;
    static final int MAX_BULK_BODY = 8 * 1024 * 1024;
    static final int MAX_BULK_ITEMS = 10_000;
    static final int DEFAULT_LIMIT = 50;
    static final int MAX_LIMIT = 1000;

    record PageBody(
            List<Map<String, Object>> items, @Nullable String next) {}

    void list() {
        ResultPage.Cursor after = request.after(ResultPage.Cursor::parse);
        answer(startups.list(search(), after, limit()));
    }

    void stale(int defaultDays) {
        int days = request.parameter("days").map(ConfirmedTime::days).orElse(defaultDays);
        answer(startups.stale(days, request.after(ResultPage.Cursor::parseDated), limit()));
    }

    void confirm() {
        answer(startups.confirm(request.id()));
    }

    void count() {
        request.answer(200, Map.of("count", startups.count(search())));
    }

    void get() {
        answer(startups.get(request.id()));
    }

    void create() throws IOException {
        Startup startup = StartupInput.startup(request.body(MAX_BODY), null);
        startups.add(startup);
        String collection = request.http().path().replaceFirst("/$", "");
        request.http().header("Location", collection + "/" + startup.id().text());
        request.answer(201, startup.fields());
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

    void bulk() throws IOException {
        boolean ordered = ordered();
        if (!(request.body(MAX_BULK_BODY) instanceof List<?> items)) {
            throw RequestError.invalid("body", "must be a JSON array of startups");
        }
        if (items.size() > MAX_BULK_ITEMS) {
            throw new RequestError(413, "body", "has more than " + MAX_BULK_ITEMS + " items; send them in parts");
        }
        request.answer(200, startups.addAll(items, ordered));
    }

    private void answer(Startup startup) {
        request.answer(200, startup.fields());
    }

    private void answer(ResultPage page) {
        request.answer(
                200, new PageBody(page.items().stream().map(Startup::fields).toList(), page.nextToken()));
    }

    private SearchFilter search() {
        return new SearchFilter(
                request.parameter("q").orElse(""),
                request.parameter("website").map(Website::parse).orElse(null));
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

    private boolean ordered() {
        return switch (request.parameter("ordered").orElse("true").toLowerCase(Locale.ROOT)) {
            case "true" -> true;
            case "false" -> false;
            default -> throw RequestError.invalid("ordered", "must be true or false");
        };
    }
}
