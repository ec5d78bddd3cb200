package dev.soop.directory;

import static java.util.concurrent.TimeUnit.SECONDS;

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
final class Directory implements AutoCloseable {
    private static final long SWEEP_MINUTES = 10;

    /** Soon after the start, and when even a slow deploy has stopped the older release on every other node. */
    private static final List<Long> CATCH_UP_MINUTES = List.of(1L, 30L);

    private final ScheduledExecutorService background = Executors.newSingleThreadScheduledExecutor();
    private final Future<?> preparation;
    private final WebServer web;
    private volatile @Nullable Store store;

    Directory(Settings settings) {
        // Loading the driver and loading Jetty take about as long as each other, so they get a thread each.
        preparation = background.submit(() -> connect(settings));
        try {
            web = new WebServer(settings, () -> Optional.ofNullable(store).filter(Store::isPrepared));
        } catch (RuntimeException e) {
            disconnect();
            throw e;
        }
    }

    private boolean connect(Settings settings) throws InterruptedException {
        Store opened = new Store(Connection.from(settings), Schema.read(settings.schemaFile()));
        store = opened;
        opened.prepare();
        Future<?> unused = background.scheduleWithFixedDelay(opened::sweepScratch, 1, SWEEP_MINUTES, TimeUnit.MINUTES);
        for (long minutes : CATCH_UP_MINUTES) {
            unused = background.schedule(opened::catchUp, minutes, TimeUnit.MINUTES);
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
            throw e.getCause() instanceof CannotStart fatal ? fatal : new IllegalStateException(e.getCause());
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
        Optional.ofNullable(store).ifPresent(Store::close);
    }
}
