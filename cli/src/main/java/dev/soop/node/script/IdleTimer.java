package dev.soop.node.script;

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
import org.apiguardian.api.API;

/** How long nothing has moved to or from a script. */
@API(status = API.Status.INTERNAL)
public final class IdleTimer {
    private volatile long since = System.nanoTime();

    void reset() {
        since = System.nanoTime();
    }

    public OutputStream resetBy(OutputStream stream) {
        return new FilterOutputStream(stream) {
            @Override
            public void write(int b) throws IOException {
                out.write(b);
                reset();
            }

            @Override
            public void write(byte[] bytes, int offset, int length) throws IOException {
                out.write(bytes, offset, length);
                reset();
            }
        };
    }

    /** The result of work, unless the silence outlasts {@code patience} first. */
    public <T> T await(Future<T> work, Duration patience) throws IOException {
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
