package dev.soop.directory.pages;

import dev.soop.directory.session.SessionSigner;
import dev.soop.directory.session.SignInThrottle;
import java.io.IOException;
import java.util.Map;

/** Trades the admin token for a session, and ends it. */
record SignInPages(PageRequest request, SessionSigner signer, int gatewayPort) {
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
        request.session().requireOwnForm(form.text("csrf"), request.session().signInToken());
        String next = PageLinks.local(form.text("next"));
        SignInThrottle throttle = new SignInThrottle(request.session(), request.http(), gatewayPort);
        if (!throttle.awaitTurn()) {
            showThrottled(next, "Too many tries are waiting, so this one was not looked at. Try again shortly.");
        } else if (signer.isToken(form.text("token"))) {
            throttle.succeeded();
            request.session().signIn();
            request.redirect(next);
        } else if (throttle.isSlowed()) {
            showThrottled(next, "That is not the admin token. After so many wrong ones, each try takes a few seconds.");
        } else {
            show(403, next, "That is not the admin token.");
        }
    }

    private void showThrottled(String next, String error) {
        request.http().header("Retry-After", String.valueOf(SignInThrottle.MAX_WAIT.toSeconds()));
        show(429, next, error);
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
