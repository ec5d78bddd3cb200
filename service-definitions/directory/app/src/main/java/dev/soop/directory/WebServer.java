package dev.soop.directory;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.soop.directory.api.ApiRoutes;
import dev.soop.directory.config.AppSettings;
import dev.soop.directory.config.FatalError;
import dev.soop.directory.pages.PageRoutes;
import dev.soop.directory.store.StartupStore;
import io.javalin.Javalin;
import io.javalin.compression.CompressionStrategy;
import io.javalin.util.JavalinException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.server.handler.GracefulHandler;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Javalin on one port. Closing it lets the requests in flight finish. */
final class WebServer implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(WebServer.class);
    private static final Duration GRACE = Duration.ofSeconds(20);

    private final GracefulHandler inFlight = new GracefulHandler();
    private final Javalin javalin;

    WebServer(AppSettings settings, Supplier<Optional<StartupStore>> store) {
        javalin = Javalin.create(config -> {
            config.startup.showJavalinBanner = false;
            config.startup.showOldJavalinVersionWarning = false;
            config.startup.startupWatcherEnabled = false;
            config.http.prefer405over404 = true;
            config.http.compressionStrategy = CompressionStrategy.NONE;
            config.jetty.modifyServer(server -> server.insertHandler(inFlight));
            config.jetty.modifyHttpConfiguration(http -> {
                // Otherwise a token that differs in case is replaced by the one seen earlier on the connection.
                http.setHeaderCacheCaseSensitive(true);
                // Room for the longest website and cursor in a query.
                http.setRequestHeaderSize(64 * 1024);
            });
            ApiRoutes api = new ApiRoutes(config.routes, settings, store);
            PageRoutes pages = new PageRoutes(settings, () -> api.store().live());
            api.register(pages::frontPageOr);
            pages.register(api);
            config.routes.error(404, pages::noRoute);
            config.routes.error(405, pages::noRoute);
        });
        try {
            javalin.start(settings.address(), settings.port());
        } catch (JavalinException e) {
            Throwable cause = e;
            while (cause.getCause() != null) {
                cause = cause.getCause();
            }
            throw new FatalError("Cannot listen on " + settings.address() + ":" + settings.port() + " (" + cause
                    + "). Check ADDRESS and PORT.");
        }
    }

    int port() {
        return javalin.port();
    }

    /** Jetty's own graceful stop would also wait for idle connections, and cut uploads that pause for a second. */
    @Override
    public void close() {
        ServerConnector connector =
                (ServerConnector) javalin.jettyServer().server().getConnectors()[0];
        connector.setShutdownIdleTimeout(GRACE.toMillis());
        var unused = connector.shutdown();
        try {
            inFlight.shutdown().get(GRACE.toSeconds(), SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (ExecutionException | TimeoutException e) {
            LOG.warn("Cutting off {} requests after {} s", inFlight.getCurrentRequestCount(), GRACE.toSeconds());
        }
        javalin.stop();
    }
}
