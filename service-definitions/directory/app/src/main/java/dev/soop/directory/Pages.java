package dev.soop.directory;

import io.javalin.http.Context;
import io.javalin.http.Handler;
import io.javalin.http.HandlerType;
import java.io.IOException;
import java.util.Arrays;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.commons.io.IOUtils;

/** Which address shows which page, and who may see it. */
final class Pages {
    /** Where the routes are added. */
    interface Router {
        void add(HandlerType method, String path, Handler handler);
    }

    private interface Action {
        void run(Visit visit) throws IOException;
    }

    private final Sessions sessions;
    private final Supplier<Startups> live;
    private final int staleAfterDays;

    /** @param live refuses with 503 until the database is ready */
    Pages(Settings settings, Supplier<Startups> live) {
        this.sessions = new Sessions(settings.adminToken());
        this.live = live;
        this.staleAfterDays = settings.staleAfterDays();
    }

    void register(Router router) {
        HandlerType get = HandlerType.GET;
        HandlerType post = HandlerType.POST;
        router.add(get, "/assets/style.css", http -> serveAsset(http, "style.css", "text/css; charset=utf-8"));
        router.add(get, "/assets/icon.svg", http -> serveAsset(http, "icon.svg", "image/svg+xml"));
        router.add(get, "/sign-in", open(visit -> new SignInPages(visit, sessions).ask()));
        router.add(post, "/sign-in", open(visit -> new SignInPages(visit, sessions).signIn()));
        router.add(post, "/sign-out", open(visit -> new SignInPages(visit, sessions).signOut()));
        router.add(get, "/startups", open(this::browse));
        router.add(get, "/startups/stale", open(visit -> new ReadingPages(visit).stale()));
        router.add(get, "/startups/new", admin(visit -> new EditingPages(visit).askNew()));
        router.add(post, "/startups/new", admin(visit -> new EditingPages(visit).add()));
        router.add(get, "/startups/import", admin(visit -> new ImportPages(visit).ask()));
        router.add(post, "/startups/import", admin(visit -> new ImportPages(visit).take()));
        router.add(get, "/startups/{id}", open(visit -> new ReadingPages(visit).entry()));
        router.add(get, "/startups/{id}/edit", admin(visit -> new EditingPages(visit).askEdit()));
        router.add(post, "/startups/{id}/edit", admin(visit -> new EditingPages(visit).edit()));
        router.add(post, "/startups/{id}/confirm", admin(visit -> new EditingPages(visit).confirm()));
        router.add(get, "/startups/{id}/delete", admin(visit -> new EditingPages(visit).askDelete()));
        router.add(post, "/startups/{id}/delete", admin(visit -> new EditingPages(visit).delete()));
    }

    /** The first page for browsers, and the given answer for all other clients. */
    Handler frontPageOr(Handler other) {
        return http -> {
            http.header("Vary", "Accept");
            (wantsHtml(http) ? open(this::browse) : other).handle(http);
        };
    }

    /** For a 404 or 405 outside the API: a browser gets a page in place of the JSON. */
    void noRoute(Context http) {
        boolean isJson = String.valueOf(http.res().getContentType()).startsWith("application/json");
        if (isJson && !http.path().startsWith("/api/") && wantsHtml(http)) {
            (http.statusCode() == 404 ? Problem.NOT_FOUND : Problem.ONLY_FORMS).show(visit(http));
        }
    }

    private void browse(Visit visit) {
        new ReadingPages(visit).browse();
    }

    private Handler admin(Action action) {
        return open(visit -> {
            if (visit.visitor().isSignedIn()) {
                action.run(visit);
            } else if (visit.isPost()) {
                Problem.SIGNED_OUT.show(visit);
            } else {
                visit.goTo(Links.with("/sign-in", "next", visit.here()));
            }
        });
    }

    private Handler open(Action action) {
        return http -> {
            Visit visit = visit(http);
            try {
                action.run(visit);
            } catch (IOException | RuntimeException e) {
                Problem.of(e, visit).show(visit);
            }
        };
    }

    private Visit visit(Context http) {
        return new Visit(new Exchange(http), new Visitor(http, sessions), live, staleAfterDays);
    }

    /** Browsers ask again each time, so that the pages of a new release never meet the old style sheet. */
    private static void serveAsset(Context http, String name, String type) throws IOException {
        byte[] bytes = IOUtils.resourceToByteArray("/dev/soop/directory/" + name);
        String tag = "\"" + Integer.toHexString(Arrays.hashCode(bytes)) + "\"";
        http.header("ETag", tag).header("Cache-Control", "no-cache").header("X-Content-Type-Options", "nosniff");
        if (tag.equals(http.header("If-None-Match"))) {
            http.status(304).contentType(type);
        } else {
            http.contentType(type).result(bytes);
        }
    }

    /** A wildcard does not count: curl sends one. */
    private static boolean wantsHtml(Context http) {
        String accept = Objects.requireNonNullElse(http.header("Accept"), "");
        return quality(accept, "text/html") > quality(accept, "application/json");
    }

    private static double quality(String accept, String type) {
        for (String range : accept.toLowerCase(Locale.ROOT).replace(" ", "").split(",")) {
            if (range.equals(type) || range.startsWith(type + ";")) {
                String quality = range.replaceFirst(".*;q=", "");
                return quality.matches("0(\\.[0-9]*)?") ? Double.parseDouble(quality) : 1;
            }
        }
        return 0;
    }
}
