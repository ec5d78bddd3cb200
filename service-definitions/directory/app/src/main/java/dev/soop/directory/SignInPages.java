package dev.soop.directory;

import java.io.IOException;
import java.util.Map;

/** Trades the admin token for a session, and ends it. */
record SignInPages(Visit visit, Sessions sessions) {
    void ask() {
        String next = Links.local(visit.exchange().parameter("next").orElse("/"));
        if (visit.visitor().isSignedIn()) {
            visit.goTo(next);
        } else {
            show(200, next, "");
        }
    }

    void signIn() throws IOException {
        Form form = Form.read(visit.exchange(), Form.MAX_BYTES);
        visit.visitor().requireOwnForm(form, visit.visitor().signInToken());
        String next = Links.local(form.text("next"));
        if (sessions.isToken(form.text("token"))) {
            visit.visitor().signIn();
            visit.goTo(next);
        } else {
            show(403, next, "That is not the admin token.");
        }
    }

    void signOut() throws IOException {
        if (visit.visitor().isSignedIn()) {
            Form unused = visit.form(Form.MAX_BYTES);
            visit.visitor().signOut();
        }
        visit.goTo("/");
    }

    private void show(int status, String next, String error) {
        visit.show(status, "signIn", Map.of("next", next, "error", error, "possible", sessions.arePossible()));
    }
}
