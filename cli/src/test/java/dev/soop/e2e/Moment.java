package dev.soop.e2e;

import static org.awaitility.Awaitility.await;

import dev.soop.base.Parallel;
import java.time.Duration;
import java.util.Random;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** A point in a run of soop with -v: some time after it has printed so many lines. */
record Moment(int lines, int millis) {
    /** @param lines how many an undisturbed run prints */
    static Moment random(Random random, long lines, int maxMillis) {
        return new Moment((int) (random.nextDouble() * lines), random.nextInt(maxMillis));
    }

    void awaitIn(Supplier<String> printed, BooleanSupplier ended) {
        await().atMost(Duration.ofMinutes(10))
                .pollInterval(Duration.ofMillis(5))
                .until(() -> ended.getAsBoolean() || printed.get().lines().count() >= lines);
        Parallel.pause(Duration.ofMillis(millis));
    }

    @Override
    public String toString() {
        return millis + " ms after line " + lines;
    }
}
