package dev.soop.directory;

import com.mongodb.MongoException;
import java.io.IOException;
import java.util.Map;
import java.util.function.Consumer;

/** Adds, changes, confirms and deletes one startup. Whatever stops a form, it comes back as it was typed. */
record EditingPages(Visit visit) {
    /** Room for the largest entry with every character percent-encoded. */
    static final int MAX_BYTES = 4 * 1024 * 1024;

    private static final int BLANK_ROWS = 3;

    void askNew() {
        show(200, "/startups/new", Draft.EMPTY.withBlankRows(BLANK_ROWS), Map.of());
    }

    void add() throws IOException {
        submit("/startups/new", draft -> {
            Startup startup = draft.startup(null);
            visit.startups().add(startup);
            visit.goTo(Links.entry(startup.id()) + "?done=added");
        });
    }

    void askEdit() {
        show(200, entryPath() + "/edit", Draft.of(revision()).withBlankRows(1), Map.of());
    }

    void edit() throws IOException {
        String action = entryPath() + "/edit";
        submit(action, draft -> {
            Revision revision = revision();
            if (revision.version().equals(draft.version()) && revision.replaceWith(draft.startup(revision.startup()))) {
                visit.goTo(entryPath() + "?done=saved");
                return;
            }
            Revision theirs = revision();
            Draft again = draft.basedOn(theirs.version());
            visit.show(409, "edit", Map.of("action", action, "draft", again, "theirs", visit.shown(theirs.startup())));
        });
    }

    void confirm() throws IOException {
        Form form = visit.form(Form.MAX_BYTES);
        visit.startups().confirm(visit.exchange().id());
        String next = form.has("next") ? Links.local(form.text("next")) : entryPath();
        visit.goTo(Links.with(next, "done", "confirmed"));
    }

    void askDelete() {
        visit.show(200, "delete", Map.of("entry", visit.entry()));
    }

    void delete() throws IOException {
        Form unused = visit.form(Form.MAX_BYTES);
        visit.startups().delete(visit.exchange().id());
        visit.goTo("/startups?done=deleted");
    }

    private void submit(String action, Consumer<Draft> save) throws IOException {
        Form form = visit.form(MAX_BYTES);
        Draft draft = Draft.of(form);
        if (form.has("more")) {
            int focus = draft.rows().size();
            visit.show(200, "edit", Map.of("action", action, "draft", draft.withBlankRows(BLANK_ROWS), "focus", focus));
            return;
        }
        try {
            save.accept(draft);
        } catch (Refusal e) {
            if (e.status() == 404) {
                String gone = "This startup was deleted meanwhile. Save to add it again.";
                show(404, "/startups/new", draft.basedOn(""), Map.of("form", gone));
            } else {
                show(e.status(), action, draft, draft.sentences(e));
            }
        } catch (MongoException | Schema.Blocked e) {
            Problem problem = Problem.of(e, visit);
            show(problem.status(), action, draft, Map.of("form", problem.text()));
        }
    }

    private Revision revision() {
        return new Revision(visit.startups(), visit.exchange().id());
    }

    private String entryPath() {
        return Links.entry(visit.exchange().id());
    }

    private void show(int status, String action, Draft draft, Map<String, String> errors) {
        visit.show(status, "edit", Map.of("action", action, "draft", draft, "errors", errors));
    }
}
