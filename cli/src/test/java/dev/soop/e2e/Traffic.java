package dev.soop.e2e;

import dev.soop.base.Parallel;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** Requests without pause from several threads, until it is closed or its time is up. */
public final class Traffic implements AutoCloseable {
    private final AtomicBoolean stopping = new AtomicBoolean();
    private final AtomicInteger sent = new AtomicInteger();
    private final List<String> lost = new CopyOnWriteArrayList<>();
    private final List<Future<Boolean>> clients;

    /** @param request gets a number of its own, and throws unless it was served */
    public Traffic(int threads, Duration pause, IntConsumer request) {
        Instant end = Instant.now().plus(Duration.ofMinutes(30));
        clients = IntStream.range(0, threads)
                .mapToObj(thread -> Parallel.start(() -> {
                    while (!stopping.get() && Instant.now().isBefore(end)) {
                        try {
                            request.accept(sent.incrementAndGet());
                        } catch (RuntimeException | AssertionError e) {
                            lost.add(e.toString());
                        }
                        Parallel.pause(pause);
                    }
                    return true;
                }))
                .toList();
    }

    public int sent() {
        return sent.get();
    }

    public List<String> lost() {
        return lost;
    }

    @Override
    public void close() {
        stopping.set(true);
        clients.forEach(client -> Sandbox.unchecked(client::get));
    }
}
