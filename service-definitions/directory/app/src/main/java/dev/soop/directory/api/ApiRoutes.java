package dev.soop.directory.api;

import dev.soop.directory.config.AppSettings;
import dev.soop.directory.entry.RequestError;
import dev.soop.directory.store.StartupStore;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.Handler;
import io.javalin.http.HandlerType;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.apiguardian.api.API;

/** Which request goes where, and who may send it. */
@API(status = API.Status.INTERNAL)
public final class ApiRoutes {
    static final String LIVE = "/api/startups";

    /** A path rather than a header, so that nothing dropped on the way can turn a test's write into a live one. */
    static final String SCRATCH = "/api/scratch/{scratch}";

    private interface ApiHandler {
        void run(StartupApi api) throws IOException;
    }

    private final RoutesConfig routes;
    private final Supplier<Optional<StartupStore>> store;
    private final AdminToken admin;
    private final TransferApi transfers = new TransferApi();

    private final Optional<Path> drainingFile;
    private final int staleAfterDays;

    /** @param store empty until the live collection has its indexes */
    public ApiRoutes(RoutesConfig routes, AppSettings settings, Supplier<Optional<StartupStore>> store) {
        this.routes = routes;
        this.store = store;
        this.admin = new AdminToken(settings.adminToken());
        this.drainingFile = settings.drainingFile();
        this.staleAfterDays = settings.staleAfterDays();
    }

    /** @param front wraps the index, so that a browser can get a page at the same address */
    public void register(UnaryOperator<Handler> front) {
        ErrorResponses.register(routes);
        add(HandlerType.GET, "/", front.apply(ApiRoutes::index));
        add(HandlerType.GET, "/openapi.json", OpenApi::serve);
        add(HandlerType.GET, "/health", this::health);
        startups(HandlerType.GET, "", StartupApi::list);
        startups(HandlerType.POST, "", StartupApi::create);
        startups(HandlerType.DELETE, "", StartupApi::deleteByWebsite);
        startups(HandlerType.GET, "/count", api -> api.count(store().places()));
        startups(HandlerType.GET, "/stale", StartupApi::stale);
        startups(HandlerType.POST, "/bulk", StartupApi::bulk);
        startups(HandlerType.POST, "/import", api -> transfers.importFile(api.request(), api.startups()));
        startups(
                HandlerType.GET,
                "/export",
                api -> transfers.exportFile(api.request(), api.startups(), api.staleUntil()));
        startups(HandlerType.GET, "/{id}", StartupApi::get);
        startups(HandlerType.PUT, "/{id}", StartupApi::replace);
        startups(HandlerType.PATCH, "/{id}", StartupApi::patch);
        startups(HandlerType.DELETE, "/{id}", StartupApi::delete);
        startups(HandlerType.POST, "/{id}/confirm", StartupApi::confirm);
        add(HandlerType.DELETE, SCRATCH, http -> {
            admin.require(http);
            store().dropScratch(http.pathParam("scratch"));
            http.status(204);
        });
    }

    private void startups(HandlerType method, String path, ApiHandler action) {
        add(method, LIVE + path, http -> {
            if (!method.equals(HandlerType.GET)) {
                admin.require(http);
            }
            action.run(new StartupApi(new ApiRequest(http), store().live(), staleAfterDays));
        });
        add(method, SCRATCH + "/startups" + path, http -> {
            admin.require(http);
            action.run(
                    new StartupApi(new ApiRequest(http), store().scratch(http.pathParam("scratch")), staleAfterDays));
        });
    }

    public void add(HandlerType method, String path, Handler handler) {
        routes.addHttpHandler(method, path, handler);
        if (method.equals(HandlerType.GET)) {
            // Left to itself, Javalin answers 200 to HEAD without asking the handler, even for /health.
            routes.head(path, handler);
        }
    }

    public StartupStore store() {
        return store.get().orElseThrow(() -> new RequestError(503, "database", "is not ready yet; try again shortly"));
    }

    private void health(Context http) {
        String status = drainingFile.filter(Files::exists).isPresent()
                ? "draining"
                : store.get()
                        .map(ready -> ready.isReachable() ? "ok" : "no database")
                        .orElse("starting");
        http.header("Cache-Control", "no-store");
        new ApiRequest(http).answer(status.equals("ok") ? 200 : 503, Map.of("status", status));
    }

    private static void index(Context http) {
        Map<String, Object> index = new LinkedHashMap<>();
        index.put("service", "directory");
        index.put(
                "description",
                "A curated directory of startups. Writes need \"Authorization: Bearer\" and the admin token.");
        index.put("startups", LIVE);
        index.put("count", LIVE + "/count");
        index.put("stale", LIVE + "/stale");
        index.put("health", "/health");
        index.put("openapi", "/openapi.json");
        new ApiRequest(http).answer(200, index);
    }
}
