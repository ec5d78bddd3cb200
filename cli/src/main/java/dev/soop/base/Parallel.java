package dev.soop.base;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;

/** Work on many nodes at once, with a bound on how many. */
public final class Parallel {
    public static final int WIDTH = 32;

    /** A deploy has hundreds of short tasks, and starting a thread costs more than most of them. */
    private static final Executor THREADS = new ThreadPoolExecutor(
            0, Integer.MAX_VALUE, 3, TimeUnit.SECONDS, new SynchronousQueue<>(), Parallel::daemon);

    private Parallel() {}

    public static <T> void each(Collection<T> items, Consumer<T> work) {
        map(items, item -> {
            work.accept(item);
            return item;
        });
    }

    /** Returns only when all work has ended, also after an error: nothing goes on behind the caller's back. */
    public static <T, R> List<R> map(Collection<T> items, Function<T, R> work) {
        if (items.size() <= 1) {
            return items.stream().map(work).toList();
        }
        List<CompletableFuture<R>> running = new ArrayList<>();
        Queue<Runnable> due = new ConcurrentLinkedQueue<>();
        items.forEach(item -> running.add(CompletableFuture.supplyAsync(() -> work.apply(item), due::add)));
        for (int worker = 0; worker < Math.min(WIDTH, items.size()); worker++) {
            THREADS.execute(() -> drain(due));
        }
        List<R> results = new ArrayList<>();
        List<RuntimeException> errors = new ArrayList<>();
        for (CompletableFuture<R> future : running) {
            try {
                results.add(future.join());
            } catch (CompletionException e) {
                errors.add(e.getCause() instanceof RuntimeException cause ? cause : e);
            }
        }
        if (!errors.isEmpty()) {
            errors.subList(1, errors.size()).stream()
                    .filter(other -> other != errors.get(0))
                    .forEach(errors.get(0)::addSuppressed);
            throw errors.get(0);
        }
        return results;
    }

    private static void drain(Queue<Runnable> due) {
        for (Runnable task = due.poll(); task != null; task = due.poll()) {
            task.run();
            // An interrupt was meant for that item alone.
            Thread.interrupted();
        }
    }

    public static Thread daemon(Runnable work) {
        Thread thread = new Thread(work);
        thread.setDaemon(true);
        return thread;
    }

    /** Runs blocking work at once, on another thread. */
    public static <R> Future<R> start(Callable<R> work) {
        FutureTask<R> task = new FutureTask<>(work);
        THREADS.execute(task);
        return task;
    }

    public static void pause(Duration duration) {
        try {
            Thread.sleep(duration.toMillis());
        } catch (InterruptedException e) {
            throw interrupted(e);
        }
    }

    public static Failure interrupted(InterruptedException cause) {
        Thread.currentThread().interrupt();
        return new Failure(ExitCode.FAILED, "interrupted", cause);
    }
}
