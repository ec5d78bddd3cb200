package dev.soop.provider.aws;

import dev.soop.base.Parallel;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Supplier;

/** Pauses that double, with jitter so that parallel calls drift apart. */
final class Backoff {
    private static final long LONGEST_MILLIS = 5000;

    private final long started = System.nanoTime();
    private long millis = 200;

    /** Asks until there is an answer, or the time is up. */
    static <T> Optional<T> poll(Duration patience, Supplier<Optional<T>> question) {
        Backoff backoff = new Backoff();
        Optional<T> answer = question.get();
        while (answer.isEmpty() && backoff.pauseWithin(patience)) {
            answer = question.get();
        }
        return answer;
    }

    /** False, at once, if that much time has passed since the start. */
    boolean pauseWithin(Duration patience) {
        if (System.nanoTime() - started >= patience.toNanos()) {
            return false;
        }
        pause();
        return true;
    }

    void pause() {
        Parallel.pause(Duration.ofMillis(ThreadLocalRandom.current().nextLong(millis / 2, millis)));
        millis = Math.min(LONGEST_MILLIS, millis * 2);
    }
}
