package dev.soop.node.ssh;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A stream from the line after a mark. What comes before is the chatter of login scripts, or why nothing started. */
final class MarkedStream {
    private static final int KEPT = 2000;

    private final InputStream in;
    private final String mark;
    private final StringBuilder before = new StringBuilder();
    private @Nullable String rest;
    private boolean searched;

    MarkedStream(InputStream in, String mark) {
        this.in = in;
        this.mark = mark;
    }

    /** Reads past the mark's line, and returns what follows the mark on it. Empty if the stream has no mark. */
    synchronized Optional<String> find() throws IOException {
        ByteArrayOutputStream line = new ByteArrayOutputStream();
        while (!searched) {
            int next = in.read();
            if (next >= 0 && next != '\n') {
                line.write(next);
                continue;
            }
            String text = line.toString(UTF_8);
            line.reset();
            int at = text.lastIndexOf(mark);
            if (at >= 0) {
                rest = text.substring(at + mark.length()).strip();
            } else {
                before.append(text).append('\n').delete(0, Math.max(0, before.length() - KEPT));
            }
            searched = at >= 0 || next < 0;
        }
        return Optional.ofNullable(rest);
    }

    synchronized String before() throws IOException {
        find();
        return before.toString().strip();
    }
}
