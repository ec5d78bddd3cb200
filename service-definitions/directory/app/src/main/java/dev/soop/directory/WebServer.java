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
import org.eclipse.jetty.server.Connector;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.server.SslConnectionFactory;
import org.eclipse.jetty.server.handler.GracefulHandler;
import org.eclipse.jetty.util.ssl.SslContextFactory;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Javalin on one port, and perhaps a second with TLS. Closing it lets the requests in flight finish. */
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
            PageRoutes pages = new PageRoutes(settings, api::store);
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
        try {
            settings.tlsPort().ifPresent(port -> listenWithTls(settings, port));
        } catch (FatalError e) {
            javalin.stop();
            throw e;
        }
    }

    private void listenWithTls(AppSettings settings, int port) {
        Server server = javalin.jettyServer().server();
        SslContextFactory.Server keys = new SslContextFactory.Server();
        keys.setSslContext(settings.tls());
        HttpConnectionFactory http = new HttpConnectionFactory(server.getConnectors()[0]
                .getConnectionFactory(HttpConnectionFactory.class)
                .getHttpConfiguration());
        SslConnectionFactory tls = new SslConnectionFactory(keys, http.getProtocol());
        // It would refuse a Host that the certificate does not name, and a gateway passes on its clients'.
        tls.setEnsureSecureRequestCustomizer(false);
        ServerConnector connector = new ServerConnector(server, tls, http);
        connector.setHost(settings.address());
        connector.setPort(port);
        server.addConnector(connector);
        try {
            connector.start();
        } catch (Exception e) {
            throw new FatalError(
                    "Cannot listen on " + settings.address() + ":" + port + " (" + e + "). Check TLS_PORT.");
        }
    }

    int port() {
        return javalin.port();
    }

    /** Jetty's own graceful stop would also wait for idle connections, and cut uploads that pause for a second. */
    @Override
    public void close() {
        for (Connector connector : javalin.jettyServer().server().getConnectors()) {
            ((ServerConnector) connector).setShutdownIdleTimeout(GRACE.toMillis());
            var unused = connector.shutdown();
        }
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
