package dev.soop.node.script;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.base.Redactor;
import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.util.function.Consumer;
import org.apiguardian.api.API;

/** Hands on a node's output a line at a time, with secrets masked, so that lines of several nodes never mix. */
@API(status = API.Status.INTERNAL)
public final class NodeOutput extends OutputStream {
    private final ByteArrayOutputStream pending = new ByteArrayOutputStream();
    private final Redactor redactor;
    private final Consumer<String> sink;
    private final int longest;
    private int held;

    /** @param streams how many share the heap; a line that is longer than its share comes in pieces */
    public NodeOutput(Redactor redactor, int streams, Consumer<String> sink) {
        this.redactor = redactor;
        this.sink = sink;
        this.longest = Math.min(1 << 20, (8 << 20) / streams);
    }

    @Override
    public void write(int b) {
        if (b == '\n') {
            emit();
            return;
        }
        boolean withinCharacter = (b & 0xc0) == 0x80;
        if (pending.size() - held >= longest + (withinCharacter ? 3 : 0)) {
            split();
        }
        pending.write(b);
    }

    @Override
    public void close() {
        if (pending.size() > 0) {
            emit();
        }
    }

    private void emit() {
        sink.accept(redactor.redact(pending.toString(UTF_8)));
        pending.reset();
        held = 0;
    }

    private void split() {
        String text = pending.toString(UTF_8);
        int end = redactor.settled(text);
        if (end > 0 && Character.isLowSurrogate(text.charAt(end))) {
            end--;
        } else if (end == 0 && held > longest) {
            // A secret over and over, with no place to split.
            end = text.length();
        }
        if (end > 0) {
            sink.accept(redactor.redact(text.substring(0, end)));
        }
        pending.reset();
        pending.writeBytes(text.substring(end).getBytes(UTF_8));
        held = pending.size();
    }
}
