package dev.soop.node.ssh;

import dev.soop.base.Failure;
import dev.soop.base.Parallel;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** A time limit for work that has none of its own. The caller ends what the work is stuck on. */
final class Deadline {
    private Deadline() {}

    static <T> T within(Duration limit, Callable<T> work) throws IOException {
        return await(Parallel.start(work), limit);
    }

    /** Waits for a result that comes, or fails, by itself. */
    static <T> T await(Future<T> result) throws IOException {
        return await(result, Duration.ofMillis(Long.MAX_VALUE));
    }

    private static <T> T await(Future<T> result, Duration limit) throws IOException {
        try {
            return result.get(limit.toMillis(), TimeUnit.MILLISECONDS);
        } catch (TimeoutException e) {
            throw new SocketTimeoutException(missed(limit));
        } catch (ExecutionException e) {
            Throwable cause = Objects.requireNonNullElse(e.getCause(), e);
            throw cause instanceof IOException known ? known : new IOException(Failure.describe(cause), cause);
        } catch (InterruptedException e) {
            throw interrupted();
        }
    }

    static String missed(Duration limit) {
        return "no answer within " + (limit.toMillisPart() == 0 ? limit.toSeconds() + "s" : limit.toMillis() + "ms");
    }

    static IOException interrupted() {
        Thread.currentThread().interrupt();
        return new InterruptedIOException("interrupted");
    }
}
