package dev.soop.base;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.apiguardian.api.API;

/** The pauses between tries, within a time limit. Those that grow have jitter, so that parallel runs drift apart. */
@API(status = API.Status.INTERNAL)
public final class Backoff {
    private final long started = System.nanoTime();
    private final Duration limit;
    private final double growth;
    private final long longestMillis;
    private long millis;

    private Backoff(Duration limit, long firstMillis, double growth, long longestMillis) {
        this.limit = limit;
        this.millis = firstMillis;
        this.growth = growth;
        this.longestMillis = longestMillis;
    }

    public static Backoff doubling(Duration limit) {
        return new Backoff(limit, 200, 2, 5000);
    }

    public static Backoff gradual(Duration limit) {
        return new Backoff(limit, 200, 1.5, 4000);
    }

    public static Backoff steady(Duration pause, Duration limit) {
        return new Backoff(limit, pause.toMillis(), 1, pause.toMillis());
    }

    /** Asks, with pauses that double, until there is an answer or the time is up. */
    public static <T> Optional<T> poll(Duration limit, Supplier<Optional<T>> question) {
        return doubling(limit).until(question, Optional::isPresent);
    }

    /** The first answer that is wanted, or else the last before the time was up. */
    public <T> T until(Supplier<T> question, Predicate<T> wanted) {
        T answer = question.get();
        while (!wanted.test(answer) && pauseUnlessOver()) {
            answer = question.get();
        }
        return answer;
    }

    public Duration limit() {
        return limit;
    }

    public boolean over() {
        return System.nanoTime() - started >= limit.toNanos();
    }

    /** False, at once, if the time is up. */
    public boolean pauseUnlessOver() {
        if (over()) {
            return false;
        }
        pause();
        return true;
    }

    public void pause() {
        Parallel.pause(
                Duration.ofMillis(growth > 1 ? ThreadLocalRandom.current().nextLong(millis / 2, millis) : millis));
        millis = Math.min(longestMillis, (long) (millis * growth));
    }
}
