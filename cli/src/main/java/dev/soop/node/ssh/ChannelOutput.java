package dev.soop.node.ssh;

import java.io.IOException;
import java.io.OutputStream;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** Sends on a channel, unbuffered, and no more than the host has room for. */
final class ChannelOutput extends OutputStream {
    private final SshChannel channel;
    private final AtomicBoolean closed = new AtomicBoolean();
    private final ReentrantLock lock = new ReentrantLock();
    private final Condition changed = lock.newCondition();
    private long room;
    private long window;
    private long mostInFlight = Long.MAX_VALUE;
    private @Nullable String ending;

    ChannelOutput(SshChannel channel) {
        this.channel = channel;
    }

    void allow(long bytes) {
        change(() -> {
            room += bytes;
            window = Math.max(window, room);
        });
    }

    void limit(long bytes) {
        change(() -> mostInFlight = bytes);
    }

    void end(String reason) {
        change(() -> ending = reason);
    }

    @Override
    public void write(int value) throws IOException {
        write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        if (closed.get()) {
            throw new IOException("closed");
        }
        int sent = 0;
        while (sent < length) {
            int count = reserve(Math.min(length - sent, channel.getRemoteMaxPacketSize()));
            channel.sendData(bytes, offset + sent, count);
            sent += count;
        }
    }

    @Override
    public void close() throws IOException {
        if (!closed.getAndSet(true)) {
            channel.sendEnd();
        }
    }

    /** Only the channel's end stops the wait: half a packet would ruin a connection that runs through this channel. */
    private int reserve(int wanted) throws IOException {
        lock.lock();
        try {
            while (ending == null && usable() <= 0) {
                changed.awaitUninterruptibly();
            }
            if (ending != null) {
                throw new IOException(ending);
            }
            int granted = (int) Math.min(wanted, usable());
            room -= granted;
            return granted;
        } finally {
            lock.unlock();
        }
    }

    private long usable() {
        return Math.min(room, mostInFlight - (window - room));
    }

    private void change(Runnable change) {
        lock.lock();
        try {
            change.run();
            changed.signalAll();
        } finally {
            lock.unlock();
        }
    }
}
