package dev.soop.provider.openstack;

import dev.soop.base.Failure;
import dev.soop.base.Parallel;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;

/** Pauses that grow, and are of uneven length so that two runs drift apart, until a time is up. */
final class PollBackoff {
    private static final long LONGEST_MILLIS = 4000;

    private final long start = System.nanoTime();
    private final Duration limit;
    private long millis = 200;

    PollBackoff(Duration limit) {
        this.limit = limit;
    }

    boolean over() {
        return System.nanoTime() - start >= limit.toNanos();
    }

    void pause() {
        Parallel.pause(Duration.ofMillis(ThreadLocalRandom.current().nextLong(millis / 2, millis)));
        millis = Math.min(LONGEST_MILLIS, millis * 3 / 2);
    }

    /** @param awaited what has not happened yet */
    void pauseFor(String awaited) {
        if (over()) {
            throw Failure.failed("gave up after " + limit.toMinutes() + " minutes of waiting for " + awaited
                    + ". Look at it in OpenStack, then run the command again.");
        }
        pause();
    }
}
