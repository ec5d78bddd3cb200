package dev.soop.node;

import dev.soop.base.Failure;
import dev.soop.base.Parallel;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** How long nothing has moved to or from a script. */
final class Silence {
    private volatile long since = System.nanoTime();

    void end() {
        since = System.nanoTime();
    }

    OutputStream endedBy(OutputStream stream) {
        return new FilterOutputStream(stream) {
            @Override
            public void write(int b) throws IOException {
                out.write(b);
                end();
            }

            @Override
            public void write(byte[] bytes, int offset, int length) throws IOException {
                out.write(bytes, offset, length);
                end();
            }
        };
    }

    /** The result of work, unless the silence outlasts {@code patience} first. */
    <T> T await(Future<T> work, Duration patience) throws IOException {
        while (true) {
            try {
                return work.get(250, TimeUnit.MILLISECONDS);
            } catch (TimeoutException e) {
                if (Duration.ofNanos(System.nanoTime() - since).compareTo(patience) > 0) {
                    throw new IOException("no answer for " + patience.toSeconds() + "s", e);
                }
            } catch (ExecutionException e) {
                throw new IOException(Failure.describe(Objects.requireNonNullElse(e.getCause(), e)), e);
            } catch (InterruptedException e) {
                throw Parallel.interrupted(e);
            }
        }
    }
}
