package dev.soop.node.ssh;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** What a channel has received and nobody has read yet. The channel's window bounds it. */
final class ChannelInput extends InputStream {
    private final Deque<ByteBuffer> chunks = new ArrayDeque<>();
    private final IntConsumer onRead;
    private boolean ended;
    private @Nullable String failure;

    ChannelInput(IntConsumer onRead) {
        this.onRead = onRead;
    }

    synchronized void add(byte[] data) {
        if (!ended && data.length > 0) {
            chunks.add(ByteBuffer.wrap(data));
            notifyAll();
        }
    }

    /** What has arrived can still be read. After it comes the failure, or else the end. */
    synchronized void end(@Nullable String reason) {
        if (!ended) {
            ended = true;
            failure = reason;
            notifyAll();
        }
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
        int count = length == 0 ? 0 : take(bytes, offset, length);
        if (count > 0) {
            onRead.accept(count);
        }
        return count;
    }

    private synchronized int take(byte[] bytes, int offset, int length) throws IOException {
        while (chunks.isEmpty()) {
            if (failure != null) {
                throw new IOException(failure);
            } else if (ended) {
                return -1;
            }
            try {
                wait();
            } catch (InterruptedException e) {
                throw Deadline.interrupted();
            }
        }
        ByteBuffer chunk = chunks.element();
        int count = Math.min(length, chunk.remaining());
        chunk.get(bytes, offset, count);
        if (!chunk.hasRemaining()) {
            chunks.remove();
        }
        return count;
    }
}
