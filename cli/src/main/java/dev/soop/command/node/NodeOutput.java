package dev.soop.command.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.base.Redactor;
import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.util.function.Consumer;

/** Hands on a node's output a line at a time, with secrets masked, so that lines of several nodes never mix. */
final class NodeOutput extends OutputStream {
    private static final int LONGEST = 1 << 20;

    private final ByteArrayOutputStream pending = new ByteArrayOutputStream();
    private final Redactor redactor;
    private final Consumer<String> sink;

    NodeOutput(Redactor redactor, Consumer<String> sink) {
        this.redactor = redactor;
        this.sink = sink;
    }

    @Override
    public void write(int b) {
        if (b != '\n') {
            pending.write(b);
        }
        if (b == '\n' || pending.size() >= LONGEST) {
            emit();
        }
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
    }
}
