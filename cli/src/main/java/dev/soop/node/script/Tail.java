package dev.soop.node.script;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.base.Redactor;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import org.apiguardian.api.API;

/** Keeps the end of what is written to it. */
@API(status = API.Status.INTERNAL)
public final class Tail extends OutputStream {
    private static final int KEPT = 16_000;

    private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();

    public static String of(InputStream in) throws IOException {
        Tail tail = new Tail();
        in.transferTo(tail);
        return tail.toString();
    }

    @Override
    public void write(int b) {
        bytes.write(b);
        if (bytes.size() > 2 * KEPT) {
            byte[] all = bytes.toByteArray();
            bytes.reset();
            bytes.writeBytes(Redactor.CUT.getBytes(UTF_8));
            bytes.write(all, all.length - KEPT, KEPT);
        }
    }

    @Override
    public String toString() {
        return bytes.toString(UTF_8);
    }
}
