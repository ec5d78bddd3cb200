package dev.soop.directory.pages;

import java.io.IOException;
import java.util.Map;

/** Trades the admin token for a session, and ends it. */
record SignInPages(PageRequest request, SessionSigner signer) {
    void showForm() {
        String next = PageLinks.local(request.api().parameter("next").orElse("/"));
        if (request.session().isSignedIn()) {
            request.redirect(next);
        } else {
            show(200, next, "");
        }
    }

    void signIn() throws IOException {
        FormData form = FormData.read(request.api(), FormData.MAX_BYTES);
        request.session().requireOwnForm(form, request.session().signInToken());
        String next = PageLinks.local(form.text("next"));
        if (signer.isToken(form.text("token"))) {
            request.session().signIn();
            request.redirect(next);
        } else {
            show(403, next, "That is not the admin token.");
        }
    }

    void signOut() throws IOException {
        if (request.session().isSignedIn()) {
            FormData unused = request.form(FormData.MAX_BYTES);
            request.session().signOut();
        }
        request.redirect("/");
    }

    private void show(int status, String next, String error) {
        request.show(status, "signIn", Map.of("next", next, "error", error, "possible", signer.hasToken()));
    }
}
