package dev.soop.directory.pages;

import dev.soop.directory.api.ApiRequest;
import dev.soop.directory.api.ApiRoutes;
import dev.soop.directory.config.AppSettings;
import dev.soop.directory.session.BrowserSession;
import dev.soop.directory.session.SessionSigner;
import dev.soop.directory.store.StartupStore;
import dev.soop.directory.upkeep.ContactLink;
import io.javalin.http.Context;
import io.javalin.http.Handler;
import io.javalin.http.HandlerType;
import java.io.IOException;
import java.util.Arrays;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.commons.io.IOUtils;
import org.apiguardian.api.API;

/** Which address shows which page, and who may see it. */
@API(status = API.Status.INTERNAL)
public final class PageRoutes {

    private interface PageHandler {
        void run(PageRequest request) throws IOException;
    }

    private final SessionSigner signer;
    private final Supplier<StartupStore> store;
    private final int gatewayPort;
    private final int staleAfterDays;

    /** @param store refuses with 503 until the database is ready */
    public PageRoutes(AppSettings settings, Supplier<StartupStore> store) {
        this.signer = new SessionSigner(settings.adminToken());
        this.store = store;
        this.gatewayPort = settings.tlsPort().orElse(-1);
        this.staleAfterDays = settings.staleAfterDays();
    }

    public void register(ApiRoutes router) {
        HandlerType get = HandlerType.GET;
        HandlerType post = HandlerType.POST;
        router.add(get, "/assets/style.css", http -> serveAsset(http, "style.css", "text/css; charset=utf-8"));
        router.add(get, "/assets/icon.svg", http -> serveAsset(http, "icon.svg", "image/svg+xml"));
        router.add(get, "/sign-in", open(request -> signIn(request).showForm()));
        router.add(post, "/sign-in", open(request -> signIn(request).signIn()));
        router.add(post, "/sign-out", open(request -> signIn(request).signOut()));
        router.add(get, "/startups", open(this::browse));
        router.add(get, "/startups/stale", open(request -> new ReadingPages(request).stale()));
        router.add(get, "/startups/new", admin(request -> new EditingPages(request).showNew()));
        router.add(post, "/startups/new", admin(request -> new EditingPages(request).add()));
        router.add(get, "/startups/import", admin(request -> new ImportPages(request).showForm()));
        router.add(post, "/startups/import", admin(request -> new ImportPages(request).importFile()));
        router.add(get, "/review", admin(request -> new ReadingPages(request).review()));
        router.add(get, "/startups/{id}", open(request -> new ReadingPages(request).entry()));
        router.add(get, "/contact/{id}", contact(request -> new ReadingPages(request).entry()));
        registerChanges(router, "/startups/{id}", this::admin);
        registerChanges(router, "/contact/{id}", this::contact);
    }

    private static void registerChanges(ApiRoutes router, String entry, Function<PageHandler, Handler> guard) {
        router.add(HandlerType.GET, entry + "/edit", guard.apply(request -> new EditingPages(request).showEdit()));
        router.add(HandlerType.POST, entry + "/edit", guard.apply(request -> new EditingPages(request).edit()));
        router.add(HandlerType.POST, entry + "/confirm", guard.apply(request -> new EditingPages(request).confirm()));
        router.add(HandlerType.GET, entry + "/delete", guard.apply(request -> new EditingPages(request).showDelete()));
        router.add(HandlerType.POST, entry + "/delete", guard.apply(request -> new EditingPages(request).delete()));
    }

    /** The first page for browsers, and the given answer for all other clients. */
    public Handler frontPageOr(Handler other) {
        return http -> {
            http.header("Vary", "Accept");
            (wantsHtml(http) ? open(this::browse) : other).handle(http);
        };
    }

    /** For a 404 or 405 outside the API: a browser gets a page in place of the JSON. */
    public void noRoute(Context http) {
        boolean isJson = String.valueOf(http.res().getContentType()).startsWith("application/json");
        if (isJson && !http.path().startsWith("/api/") && wantsHtml(http)) {
            (http.statusCode() == 404 ? ErrorPage.NOT_FOUND : ErrorPage.ONLY_FORMS).show(request(http));
        }
    }

    private void browse(PageRequest request) {
        new ReadingPages(request).browse();
    }

    private SignInPages signIn(PageRequest request) {
        return new SignInPages(request, signer, gatewayPort);
    }

    /** The key is a parameter, since a failure logs the path. */
    private Handler contact(PageHandler action) {
        return open(request -> {
            String key = request.api().parameter("key").orElse("");
            ContactLink.require(request.startups().collection(), request.api().id(), key);
            action.run(new PageRequest(request.api(), request.session(), staleAfterDays, key));
        });
    }

    private Handler admin(PageHandler action) {
        return open(request -> {
            if (request.session().isSignedIn()) {
                action.run(request);
            } else if (request.isPost()) {
                ErrorPage.SIGNED_OUT.show(request);
            } else {
                request.redirect(PageLinks.with("/sign-in", "next", request.here()));
            }
        });
    }

    private Handler open(PageHandler action) {
        return http -> {
            PageRequest request = request(http);
            try {
                action.run(request);
            } catch (IOException | RuntimeException e) {
                ErrorPage.of(e, request).show(request);
            }
        };
    }

    private PageRequest request(Context http) {
        return new PageRequest(new ApiRequest(http), new BrowserSession(http, signer, store), staleAfterDays, null);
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
