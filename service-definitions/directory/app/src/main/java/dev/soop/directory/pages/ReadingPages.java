package dev.soop.directory.pages;

import dev.soop.directory.entry.ConfirmedTime;
import dev.soop.directory.entry.Place;
import dev.soop.directory.entry.RequestError;
import dev.soop.directory.store.PlaceCounts;
import dev.soop.directory.store.ResultPage;
import dev.soop.directory.store.SearchFilter;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** The lists, and the page of one entry. */
record ReadingPages(PageRequest request) {
    void browse() {
        String query = request.api().parameter("q").orElse("");
        ResultPage.Cursor after = request.api().after(ResultPage.Cursor::parse);
        Place place = request.api().place();
        checked("browse", "search", query, text -> new SearchFilter(text, null, place))
                .ifPresent(search -> {
                    ResultPage page = request.startups().list(search, after, Pagination.SIZE);
                    PlaceCounts counts = request.session().store().places();
                    Optional<PlaceCounts.PlaceTable> own = counts.ifQuick(request.startups(), search);
                    PlaceCounts.PlaceTable table = own.orElseGet(() -> counts.known(request.startups()));
                    Map<String, Object> more = Map.of(
                            "typed", query, "place", place, "filters", PlaceFilter.of(search, table, own.isPresent()));
                    show(
                            "browse",
                            more,
                            PlaceFilter.address(query, place.city(), place.country()),
                            after == null,
                            page);
                });
    }

    void review() {
        ResultPage.Cursor after = request.api().after(ResultPage.Cursor::parseDated);
        ResultPage page = request.startups().toReview(request.staleAfterDays(), after, Pagination.SIZE);
        show("review", Map.of(), "/review", after == null, page);
    }

    void stale() {
        String days = request.api().parameter("days").orElse(String.valueOf(request.staleAfterDays()));
        ResultPage.Cursor after = request.api().after(ResultPage.Cursor::parseDated);
        checked("stale", "days", days, ConfirmedTime::days)
                .map(age -> request.startups().stale(age, after, Pagination.SIZE))
                .ifPresent(page -> show(
                        "stale",
                        Map.of("typed", days),
                        PageLinks.with("/startups/stale", "days", days),
                        after == null,
                        page));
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

    private void show(String template, Map<String, Object> more, String first, boolean isFirst, ResultPage page) {
        List<StartupView> items = page.items().stream().map(request::view).toList();
        Pagination pagination = new Pagination(first, isFirst, page.nextToken());
        Map<String, Object> values = new HashMap<>(more);
        values.putAll(Map.of("items", items, "pagination", pagination));
        request.show(200, template, values);
    }
}
