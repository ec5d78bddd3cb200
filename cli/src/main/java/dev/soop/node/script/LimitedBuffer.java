package dev.soop.node.script;

import dev.soop.base.Failure;
import java.io.ByteArrayOutputStream;
import org.apiguardian.api.API;

/** Holds an answer that is of use only whole, and fails on one that would fill the heap. */
@API(status = API.Status.INTERNAL)
public final class LimitedBuffer extends ByteArrayOutputStream {
    public static final int LIMIT = 32 << 20;

    @Override
    public synchronized void write(int b) {
        requireRoom(1);
        super.write(b);
    }

    @Override
    public synchronized void write(byte[] bytes, int offset, int length) {
        requireRoom(length);
        super.write(bytes, offset, length);
    }

    private void requireRoom(int length) {
        if (count + length > LIMIT) {
            throw Failure.failed("its answer is longer than " + (LIMIT >> 20) + " MiB");
        }
    }
}
