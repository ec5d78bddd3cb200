package dev.soop.directory;

import static java.nio.charset.StandardCharsets.UTF_8;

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
import java.util.function.Supplier;

/** A request that is answered with a page. Every template gets it as {@code visit}. */
record Visit(Exchange exchange, Visitor visitor, Supplier<Startups> live, int staleAfterDays) {
    private static final TemplateEngine TEMPLATES =
            TemplateEngine.createPrecompiled(null, ContentType.Html, null, Visit.class.getPackageName());
    private static final String POLICY = "default-src 'none'; style-src 'self'; img-src 'self'; form-action 'self';"
            + " base-uri 'none'; frame-ancestors 'none'";

    Context http() {
        return exchange.http();
    }

    Startups startups() {
        return live.get();
    }

    Shown shown(Startup startup) {
        return new Shown(startup, Instant.now(), staleAfterDays);
    }

    /** The startup that the address names. */
    Shown entry() {
        return shown(startups().get(exchange.id()));
    }

    boolean isPost() {
        return http().method().equals(HandlerType.POST);
    }

    /** The form of someone who is signed in, once it is known to come from one of these pages. */
    Form form(int maxBytes) throws IOException {
        Form form = Form.read(exchange, maxBytes);
        visitor.requireOwnForm(form, visitor.formToken());
        return form;
    }

    /** Where to come back to after signing in or confirming. */
    String here() {
        String query = Objects.requireNonNullElse(http().queryString(), "").replaceAll("&?done=[a-z]*", "");
        return isPost() ? "/" : Links.local(http().path() + (query.isEmpty() ? "" : "?" + query));
    }

    /** What the form before this page did. The address only chooses among fixed texts. */
    String notice() {
        return switch (visitor.isSignedIn() ? String.valueOf(http().queryParam("done")) : "") {
            case "added" -> "The startup was added.";
            case "saved" -> "Your changes were saved.";
            case "confirmed" -> "The startup was confirmed.";
            case "deleted" -> "The startup was deleted.";
            default -> "";
        };
    }

    void goTo(String path) {
        http().status(303).header("Location", path).header("Cache-Control", "no-store");
    }

    void show(int status, String template, Map<String, Object> values) {
        Map<String, Object> parameters = new HashMap<>(values);
        parameters.put("visit", this);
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
            exchange.answerThenDiscardBody(visitor.isSignedIn() ? Long.MAX_VALUE : Exchange.MAX_DISCARDED);
        }
    }
}
