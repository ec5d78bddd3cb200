package dev.soop.directory.pages;

import com.mongodb.MongoException;
import dev.soop.directory.entry.ConfirmedTime;
import dev.soop.directory.entry.RequestError;
import dev.soop.directory.entry.Startup;
import dev.soop.directory.store.CollectionSchema;
import dev.soop.directory.store.StartupRevision;
import java.io.IOException;
import java.util.Map;
import java.util.function.Consumer;

/** Adds, changes, confirms and deletes one startup. Whatever stops a form, it comes back as it was typed. */
record EditingPages(PageRequest request) {
    /** Room for the largest entry with every character percent-encoded. */
    static final int MAX_BYTES = 4 * 1024 * 1024;

    private static final int BLANK_ROWS = 3;

    void showNew() {
        show(200, "/startups/new", EntryForm.EMPTY.withBlankRows(BLANK_ROWS), Map.of());
    }

    void add() throws IOException {
        submit("/startups/new", draft -> {
            Startup startup = draft.startup(null);
            request.startups().add(startup);
            request.redirect(PageLinks.entry(startup.id()) + "?done=added");
        });
    }

    void showEdit() {
        show(200, request.entryAddress("/edit"), EntryForm.of(revision()).withBlankRows(1), Map.of());
    }

    void edit() throws IOException {
        String action = request.entryAddress("/edit");
        submit(action, draft -> {
            StartupRevision revision = revision();
            if (revision.version().equals(draft.version())
                    && revision.replaceWith(changed(draft, revision)).isPresent()) {
                request.redirect(PageLinks.with(request.entryAddress(""), "done", "saved"));
                return;
            }
            StartupRevision theirs = revision();
            EntryForm again = draft.basedOn(theirs.version());
            request.show(
                    409, "edit", Map.of("action", action, "draft", again, "theirs", request.view(theirs.startup())));
        });
    }

    /** What a contact has corrected is thereby confirmed. Who the contact is stays the curator's to say. */
    private Startup changed(EntryForm draft, StartupRevision revision) {
        return request.isContact()
                ? draft.with(EntryForm.ContactInput.NONE)
                        .startup(revision.startup())
                        .withConfirmed(ConfirmedTime.now())
                : draft.startup(revision.startup());
    }

    void confirm() throws IOException {
        FormData form = request.form(FormData.MAX_BYTES);
        request.startups().confirm(request.api().id());
        String next = form.has("next") ? PageLinks.local(form.text("next")) : request.entryAddress("");
        request.redirect(PageLinks.with(next, "done", "confirmed"));
    }

    void showDelete() {
        request.show(200, "delete", Map.of("entry", request.entry()));
    }

    void delete() throws IOException {
        FormData unused = request.form(FormData.MAX_BYTES);
        request.startups().delete(request.api().id());
        if (request.isContact()) {
            request.show(200, "withdrawn", Map.of());
        } else {
            request.redirect("/startups?done=deleted");
        }
    }

    private void submit(String action, Consumer<EntryForm> save) throws IOException {
        FormData form = request.form(MAX_BYTES);
        EntryForm draft = EntryForm.of(form);
        if (form.has("more")) {
            int focus = draft.rows().size();
            request.show(
                    200, "edit", Map.of("action", action, "draft", draft.withBlankRows(BLANK_ROWS), "focus", focus));
            return;
        }
        try {
            save.accept(draft);
        } catch (RequestError e) {
            if (e.status() == 404 && !request.isContact()) {
                String gone = "This startup was deleted meanwhile. Save to add it again.";
                show(404, "/startups/new", draft.basedOn(""), Map.of("form", gone));
            } else {
                show(e.status(), action, draft, draft.sentences(e));
            }
        } catch (MongoException | CollectionSchema.IndexBlocked e) {
            ErrorPage problem = ErrorPage.of(e, request);
            show(problem.status(), action, draft, Map.of("form", problem.text()));
        }
    }

    private StartupRevision revision() {
        return new StartupRevision(request.startups(), request.api().id());
    }

    private void show(int status, String action, EntryForm draft, Map<String, String> errors) {
        request.show(status, "edit", Map.of("action", action, "draft", draft, "errors", errors));
    }
}
