package dev.soop.directory;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** The pages that anyone may see. */
record ReadingPages(Visit visit) {
    void browse() {
        String query = visit.exchange().parameter("q").orElse("");
        Page.Cursor after = visit.exchange().after(Page.Cursor::parse);
        checked("browse", "search", query, text -> new Search(text, null))
                .map(search -> visit.startups().list(search, after, Paging.SIZE))
                .ifPresent(page -> show("browse", query, Links.with("/startups", "q", query), after == null, page));
    }

    void stale() {
        String days = visit.exchange().parameter("days").orElse(String.valueOf(visit.staleAfterDays()));
        Page.Cursor after = visit.exchange().after(Page.Cursor::parseDated);
        checked("stale", "days", days, Confirmed::days)
                .map(age -> visit.startups().stale(age, after, Paging.SIZE))
                .ifPresent(
                        page -> show("stale", days, Links.with("/startups/stale", "days", days), after == null, page));
    }

    void entry() {
        visit.show(200, "entry", Map.of("entry", visit.entry()));
    }

    /** Empty if what was typed above a list is refused. The page has then been shown, with the error. */
    private <T> Optional<T> checked(String template, String label, String typed, Function<String, T> parse) {
        try {
            return Optional.of(parse.apply(typed));
        } catch (Refusal e) {
            String error = "The " + label + " " + e.firstMessages().get(0) + ".";
            visit.show(e.status(), template, Map.of("typed", typed, "error", error));
            return Optional.empty();
        }
    }

    private void show(String template, String typed, String first, boolean isFirst, Page page) {
        List<Shown> items = page.items().stream().map(visit::shown).toList();
        Paging paging = new Paging(first, isFirst, page.nextToken());
        visit.show(200, template, Map.of("typed", typed, "items", items, "paging", paging));
    }
}
