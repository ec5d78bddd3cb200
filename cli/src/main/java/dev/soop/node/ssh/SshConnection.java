package dev.soop.node.ssh;

import dev.soop.base.Failure;
import dev.soop.base.Parallel;
import dev.soop.node.Transport;
import java.io.BufferedInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import net.schmizz.sshj.Config;
import net.schmizz.sshj.SSHClient;

/** One SSH connection, from its first byte until it is cut. */
final class SshConnection {
    private static final int PINGS = 3;

    /** More than OpenSSH takes in before it gives room again: 96 KiB, or 256 with the HPN patches. */
    private static final long LEAST_IN_FLIGHT = 384 * 1024;

    private static final long BYTES_PER_MICROSECOND = 125;

    private final SSHClient client;
    private final Transport.Connection socket;
    private final AtomicReference<String> ending = new AtomicReference<>();
    private final CountDownLatch ended = new CountDownLatch(1);
    private final AtomicBoolean heard = new AtomicBoolean();
    private final AtomicLong shortestTrip = new AtomicLong(Long.MAX_VALUE);

    SshConnection(Config config, Transport.Connection socket) {
        this.client = new SSHClient(config);
        this.socket = socket;
        client.getTransport()
                .setDisconnectListener((reason, message) -> cut(
                        message == null || message.isEmpty() || message.contains("encountered EOF")
                                ? "the host closed the connection"
                                : message));
    }

    SSHClient client() {
        return client;
    }

    void exchangeKeys(Duration timeout) throws IOException {
        InputStream noticed = new FilterInputStream(socket.input()) {
            @Override
            public int read(byte[] bytes, int offset, int length) throws IOException {
                int count = in.read(bytes, offset, length);
                heard.set(true);
                return count;
            }
        };
        Deadline.within(timeout, () -> {
            client.connectVia(new BufferedInputStream(noticed, 1 << 15), socket.output());
            return client;
        });
    }

    /**
     * Cuts the connection when the host stays silent. sshj's keep-alive waits its turn to write, so it never notices a
     * host that vanishes during an upload. Pauses are counted, not timed: a laptop that slept gets to ask again.
     */
    void watch(Duration timeout) {
        Future<?> unused = Parallel.start(() -> {
            int silent = 0;
            while (!ended.await(timeout.toNanos() / PINGS, TimeUnit.NANOSECONDS)) {
                silent = heard.getAndSet(false) ? 0 : silent + 1;
                if (silent > PINGS) {
                    cut(Deadline.missed(timeout));
                } else if (silent > 0) {
                    Parallel.daemon(this::ping).start();
                }
            }
            return silent;
        });
    }

    private void ping() {
        try {
            client.getConnection().sendGlobalRequest("keepalive@openssh.com", true, new byte[0]);
        } catch (IOException e) {
            cut(Failure.describe(e));
        }
    }

    /**
     * How much of a channel's window to use: what a gigabit carries in a round trip. OpenSSH copies its whole backlog
     * for each packet that adds to it, so a full window costs a nearby host several times the work.
     *
     * @param tripNanos how long the host took to open the channel
     */
    long mostInFlight(long tripNanos) {
        long micros = shortestTrip.accumulateAndGet(tripNanos, Math::min) / 1000;
        // Another server may wait for more than this before it gives room again.
        return client.getTransport().getServerVersion().startsWith("OpenSSH")
                ? Math.max(LEAST_IN_FLIGHT, micros * BYTES_PER_MICROSECOND)
                : Long.MAX_VALUE;
    }

    /** Why the connection is over, if it is. */
    Optional<String> ending() {
        return Optional.ofNullable(ending.get());
    }

    /** Closing the socket ends sshj's reading thread, which then fails every channel. */
    void cut(String reason) {
        if (ending.compareAndSet(null, reason)) {
            ended.countDown();
            try {
                socket.close();
            } catch (IOException e) {
                // It is broken already.
            }
        }
    }
}
