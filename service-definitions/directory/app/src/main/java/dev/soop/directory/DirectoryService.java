package dev.soop.directory;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.soop.directory.config.AppSettings;
import dev.soop.directory.config.ConnectionSettings;
import dev.soop.directory.config.FatalError;
import dev.soop.directory.store.CollectionSchema;
import dev.soop.directory.store.StartupStore;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The running service. It listens at once, and answers 503 until the database is there and has its indexes. */
final class DirectoryService implements AutoCloseable {
    private static final long SWEEP_MINUTES = 10;

    /** Soon after the start, and when even a slow deploy has stopped the older release on every other node. */
    private static final List<Long> UPGRADE_MINUTES = List.of(1L, 30L);

    private final ScheduledExecutorService background = Executors.newSingleThreadScheduledExecutor();
    private final Future<?> preparation;
    private final WebServer web;
    private volatile @Nullable StartupStore store;
    private volatile boolean prepared;

    DirectoryService(AppSettings settings) {
        // Loading the driver and loading Jetty take about as long as each other, so they get a thread each.
        preparation = background.submit(() -> connect(settings));
        try {
            web = new WebServer(settings, () -> Optional.ofNullable(store).filter(opened -> prepared));
        } catch (RuntimeException e) {
            disconnect();
            throw e;
        }
    }

    private boolean connect(AppSettings settings) throws InterruptedException {
        StartupStore opened =
                new StartupStore(ConnectionSettings.from(settings), CollectionSchema.read(settings.schemaFile()));
        store = opened;
        opened.prepare();
        prepared = true;
        Future<?> unused = background.scheduleWithFixedDelay(opened::sweepScratch, 1, SWEEP_MINUTES, TimeUnit.MINUTES);
        background.execute(opened::countPlaces);
        for (long minutes : UPGRADE_MINUTES) {
            unused = background.schedule(opened::upgradeOldEntries, minutes, TimeUnit.MINUTES);
        }
        return true;
    }

    /** Returns false if the service was closed first. */
    boolean awaitReady() throws InterruptedException {
        try {
            preparation.get();
            return true;
        } catch (CancellationException e) {
            return false;
        } catch (ExecutionException e) {
            throw e.getCause() instanceof FatalError fatal ? fatal : new IllegalStateException(e.getCause());
        }
    }

    int port() {
        return web.port();
    }

    @Override
    public void close() {
        web.close();
        disconnect();
    }

    private void disconnect() {
        preparation.cancel(true);
        background.shutdownNow();
        try {
            background.awaitTermination(2, SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        Optional.ofNullable(store).ifPresent(StartupStore::close);
    }
}
