package dev.soop.image;

import dev.soop.base.Failure;
import dev.soop.base.Parallel;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Interrupts the building thread at its deadline or at Ctrl-C, but only in work that may be cut short. After Ctrl-C it
 * keeps the process alive until it is closed, so that the building thread itself cleans up.
 */
final class BuildDeadline implements AutoCloseable {
    private static final long MINUTES_TO_CLEAN_UP = 3;
    private static final int LOOKS_FOR_THE_END = 600;

    enum Reason {
        SIGNAL,
        DEADLINE
    }

    private final Thread builder = Thread.currentThread();
    private final CountDownLatch closed = new CountDownLatch(1);
    private final Thread hook = new Thread(this::onSignal);
    private @Nullable Reason reason;
    private boolean armed;

    BuildDeadline() {
        Runtime.getRuntime().addShutdownHook(hook);
    }

    synchronized Optional<Reason> reason() {
        return Optional.ofNullable(reason);
    }

    void within(Duration limit, Runnable work) {
        Future<Boolean> timer = Parallel.start(() -> {
            Parallel.pause(limit);
            interrupt(Reason.DEADLINE);
            return true;
        });
        try {
            interruptibly(() -> {
                work.run();
                return true;
            });
        } finally {
            timer.cancel(true);
        }
    }

    <T> T interruptibly(Supplier<T> work) {
        arm();
        try {
            return work.get();
        } finally {
            disarm();
        }
    }

    private synchronized void arm() {
        if (reason != null) {
            throw Failure.failed("interrupted");
        }
        armed = true;
    }

    private synchronized void disarm() {
        armed = false;
        Thread.interrupted();
    }

    private synchronized void interrupt(Reason why) {
        if (why == Reason.SIGNAL || reason == null) {
            reason = why;
        }
        if (armed) {
            builder.interrupt();
        }
    }

    private void onSignal() {
        interrupt(Reason.SIGNAL);
        try {
            boolean unused = closed.await(MINUTES_TO_CLEAN_UP, TimeUnit.MINUTES);
            // It has yet to print its error.
            for (int looks = 0; looks < LOOKS_FOR_THE_END && builder.isAlive() && !builderExits(); looks++) {
                builder.join(50);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private boolean builderExits() {
        return Stream.of(builder.getStackTrace())
                .anyMatch(frame -> frame.getClassName().equals("java.lang.System")
                        && frame.getMethodName().equals("exit"));
    }

    @Override
    public void close() {
        closed.countDown();
        try {
            Runtime.getRuntime().removeShutdownHook(hook);
        } catch (IllegalStateException e) {
            // The process is ending, and the hook has run.
        }
    }
}
