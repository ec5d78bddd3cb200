package dev.soop.directory;

import java.util.Map;

/** The pages that anyone may see. */
record ReadingPages(Visit visit, Shelf shelf) {
    void browse() {
        String query = visit.parameter("q").orElse("");
        Page.Cursor after = visit.parameter("after").map(Page.Cursor::parse).orElse(null);
        Search search;
        try {
            search = new Search(query, null);
        } catch (Refusal e) {
            String error = "The search " + e.firstMessages().get(0) + ".";
            visit.show(e.status(), "browse", Map.of("query", query, "error", error));
            return;
        }
        Page page = shelf.startups().list(search, after, Paging.SIZE);
        Paging paging = new Paging(
                Links.with("/startups", "q", query),
                after == null,
                page.next() == null ? null : page.next().token());
        visit.show(200, "browse", Map.of("query", query, "items", shelf.shown(page.items()), "paging", paging));
    }

    void stale() {
        String typed = visit.parameter("days").orElse(String.valueOf(shelf.staleAfterDays()));
        StalePage.Cursor after =
                visit.parameter("after").map(StalePage.Cursor::parse).orElse(null);
        int days;
        try {
            days = StalePage.days(typed);
        } catch (Refusal e) {
            String error = "The days " + e.firstMessages().get(0) + ".";
            visit.show(e.status(), "stale", Map.of("days", typed, "error", error));
            return;
        }
        StalePage page = shelf.startups().stale(days, after, Paging.SIZE);
        Paging paging = new Paging(
                Links.with("/startups/stale", "days", typed),
                after == null,
                page.next() == null ? null : page.next().token());
        visit.show(200, "stale", Map.of("days", typed, "items", shelf.shown(page.items()), "paging", paging));
    }

    void entry() {
        visit.show(200, "entry", Map.of("entry", shelf.shown(shelf.startups().get(visit.id()))));
    }
}
