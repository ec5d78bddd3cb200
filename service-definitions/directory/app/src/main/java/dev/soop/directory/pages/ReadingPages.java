package dev.soop.directory.pages;

import dev.soop.directory.entry.ConfirmedTime;
import dev.soop.directory.entry.RequestError;
import dev.soop.directory.store.ResultPage;
import dev.soop.directory.store.SearchFilter;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** The pages that anyone may see. */
record ReadingPages(PageRequest request) {
    void browse() {
        String query = request.api().parameter("q").orElse("");
        ResultPage.Cursor after = request.api().after(ResultPage.Cursor::parse);
        checked("browse", "search", query, text -> new SearchFilter(text, null))
                .map(search -> request.startups().list(search, after, Pagination.SIZE))
                .ifPresent(page -> show("browse", query, PageLinks.with("/startups", "q", query), after == null, page));
    }

    void stale() {
        String days = request.api().parameter("days").orElse(String.valueOf(request.staleAfterDays()));
        ResultPage.Cursor after = request.api().after(ResultPage.Cursor::parseDated);
        checked("stale", "days", days, ConfirmedTime::days)
                .map(age -> request.startups().stale(age, after, Pagination.SIZE))
                .ifPresent(page ->
                        show("stale", days, PageLinks.with("/startups/stale", "days", days), after == null, page));
    }

    void entry() {
        request.show(200, "entry", Map.of("entry", request.entry()));
    }

    /** Empty if what was typed above a list is refused. The page has then been shown, with the error. */
    private <T> Optional<T> checked(String template, String label, String typed, Function<String, T> parse) {
        try {
            return Optional.of(parse.apply(typed));
        } catch (RequestError e) {
            String error = "The " + label + " " + e.firstMessages().get(0) + ".";
            request.show(e.status(), template, Map.of("typed", typed, "error", error));
            return Optional.empty();
        }
    }

    private void show(String template, String typed, String first, boolean isFirst, ResultPage page) {
        List<StartupView> items = page.items().stream().map(request::view).toList();
        Pagination pagination = new Pagination(first, isFirst, page.nextToken());
        request.show(200, template, Map.of("typed", typed, "items", items, "pagination", pagination));
    }
}
