package dev.soop.directory.pages;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.directory.api.ApiRequest;
import dev.soop.directory.entry.Startup;
import dev.soop.directory.session.BrowserSession;
import dev.soop.directory.store.StartupCollection;
import dev.soop.directory.upkeep.ContactLink;
import gg.jte.ContentType;
import gg.jte.TemplateEngine;
import gg.jte.output.StringOutput;
import io.javalin.http.Context;
import io.javalin.http.HandlerType;
import java.io.IOException;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A request that is answered with a page. Every template gets it as {@code request}.
 *
 * @param contactKey that of a {@link ContactLink} which has been checked; null for all other visitors
 */
record PageRequest(
        ApiRequest api,
        BrowserSession session,
        int staleAfterDays,
        @Nullable String contactKey) {
    private static final TemplateEngine TEMPLATES =
            TemplateEngine.createPrecompiled(null, ContentType.Html, null, PageRequest.class.getPackageName());
    private static final String POLICY = "default-src 'none'; style-src 'self'; img-src 'self'; form-action 'self';"
            + " base-uri 'none'; frame-ancestors 'none'";

    Context http() {
        return api.http();
    }

    StartupCollection startups() {
        return session.store().live();
    }

    boolean isContact() {
        return contactKey != null;
    }

    /** @param page of the startup that the address names: empty, or such as /edit */
    String entryAddress(String page) {
        return contactKey == null ? PageLinks.entry(api.id()) + page : ContactLink.path(api.id(), page, contactKey);
    }

    StartupView view(Startup startup) {
        return new StartupView(startup, Instant.now(), staleAfterDays);
    }

    /** The startup that the address names. */
    StartupView entry() {
        return view(startups().get(api.id()));
    }

    boolean isPost() {
        return http().method().equals(HandlerType.POST);
    }

    /** The form, once it is known to come from one of these pages. A contact's key shows that by itself. */
    FormData form(int maxBytes) throws IOException {
        FormData form = FormData.read(api, maxBytes);
        if (!isContact()) {
            session.requireOwnForm(form.text("csrf"), session.formToken());
        }
        return form;
    }

    /** Where to come back to after signing in or confirming. */
    String here() {
        String query = Objects.requireNonNullElse(http().queryString(), "").replaceAll("&?done=[a-z]*", "");
        return isPost() ? "/" : PageLinks.local(http().path() + (query.isEmpty() ? "" : "?" + query));
    }

    /** What the form before this page did. The address only chooses among fixed texts. */
    String notice() {
        return switch (session.isSignedIn() || isContact() ? String.valueOf(http().queryParam("done")) : "") {
            case "added" -> "The startup was added.";
            case "saved" -> "Your changes were saved.";
            case "confirmed" -> "The startup was confirmed.";
            case "deleted" -> "The startup was deleted.";
            default -> "";
        };
    }

    void redirect(String path) {
        http().status(303).header("Location", path).header("Cache-Control", "no-store");
    }

    void show(int status, String template, Map<String, Object> values) {
        Map<String, Object> parameters = new HashMap<>(values);
        parameters.put("request", this);
        StringOutput page = new StringOutput();
        TEMPLATES.render(template + ".jte", parameters, page);
        http().status(status)
                .contentType("text/html; charset=utf-8")
                .header("Content-Security-Policy", POLICY)
                .header("X-Content-Type-Options", "nosniff")
                .header("Referrer-Policy", "same-origin")
                .header("Cache-Control", "no-store")
                .result(page.toString().getBytes(UTF_8));
        if (isPost() && http().header("Expect") == null) {
            // A browser looks at the answer only once it has sent all, and shows its own error if it cannot.
            api.answerThenDiscardBody(session.isSignedIn() ? Long.MAX_VALUE : ApiRequest.MAX_DISCARDED);
        }
    }
}
