package dev.soop.base;

import java.io.IOException;
import java.io.OutputStream;
import java.util.zip.Deflater;
import java.util.zip.GZIPOutputStream;
import org.apiguardian.api.API;

/** gzip at its fastest level. */
@API(status = API.Status.INTERNAL)
public final class QuickGzip extends GZIPOutputStream {
    public QuickGzip(OutputStream out) throws IOException {
        super(out, 1 << 15);
        def.setLevel(Deflater.BEST_SPEED);
    }

    /** Frees its native memory, and leaves the stream below open. */
    public void release() {
        def.end();
    }
}
