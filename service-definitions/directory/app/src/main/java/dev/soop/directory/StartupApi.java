package dev.soop.directory;

import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The requests on one collection of startups. */
record StartupApi(Exchange exchange, Startups startups) {
    static final int MAX_BODY = 256 * 1024;
    static final int MAX_BULK_BODY = 8 * 1024 * 1024;
    static final int MAX_BULK_ITEMS = 10_000;
    static final int DEFAULT_LIMIT = 50;
    static final int MAX_LIMIT = 1000;

    record PageBody(
            List<Map<String, Object>> items, @Nullable String next) {}

    void list() {
        Page.Cursor after = exchange.after(Page.Cursor::parse);
        answer(startups.list(search(), after, limit()));
    }

    void stale(int defaultDays) {
        int days = exchange.parameter("days").map(Confirmed::days).orElse(defaultDays);
        answer(startups.stale(days, exchange.after(Page.Cursor::parseDated), limit()));
    }

    void confirm() {
        answer(startups.confirm(exchange.id()));
    }

    void count() {
        exchange.answer(200, Map.of("count", startups.count(search())));
    }

    void get() {
        answer(startups.get(exchange.id()));
    }

    void create() throws IOException {
        Startup startup = Submission.startup(exchange.body(MAX_BODY), null);
        startups.add(startup);
        String collection = exchange.http().path().replaceFirst("/$", "");
        exchange.http().header("Location", collection + "/" + startup.id().text());
        exchange.answer(201, startup.fields());
    }

    void replace() throws IOException {
        StartupId id = exchange.id();
        answer(startups.replace(Submission.startup(exchange.body(MAX_BODY), id)));
    }

    void patch() throws IOException {
        StartupId id = exchange.id();
        answer(startups.patch(id, Submission.patch(exchange.body(MAX_BODY), id)));
    }

    void delete() {
        startups.delete(exchange.id());
        exchange.http().status(204);
    }

    void bulk() throws IOException {
        boolean ordered = ordered();
        if (!(exchange.body(MAX_BULK_BODY) instanceof List<?> items)) {
            throw Refusal.invalid("body", "must be a JSON array of startups");
        }
        if (items.size() > MAX_BULK_ITEMS) {
            throw new Refusal(413, "body", "has more than " + MAX_BULK_ITEMS + " items; send them in parts");
        }
        exchange.answer(200, startups.addAll(items, ordered));
    }

    private void answer(Startup startup) {
        exchange.answer(200, startup.fields());
    }

    private void answer(Page page) {
        exchange.answer(
                200, new PageBody(page.items().stream().map(Startup::fields).toList(), page.nextToken()));
    }

    private Search search() {
        return new Search(
                exchange.parameter("q").orElse(""),
                exchange.parameter("website").map(Website::parse).orElse(null));
    }

    private int limit() {
        int limit = exchange.parameter("limit")
                .map(text -> text.matches("[0-9]{1,9}") ? Integer.parseInt(text) : 0)
                .orElse(DEFAULT_LIMIT);
        if (limit < 1 || limit > MAX_LIMIT) {
            throw Refusal.invalid("limit", "must be a number from 1 to " + MAX_LIMIT);
        }
        return limit;
    }

    private boolean ordered() {
        return switch (exchange.parameter("ordered").orElse("true").toLowerCase(Locale.ROOT)) {
            case "true" -> true;
            case "false" -> false;
            default -> throw Refusal.invalid("ordered", "must be true or false");
        };
    }
}
