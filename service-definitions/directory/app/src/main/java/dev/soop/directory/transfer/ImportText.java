package dev.soop.directory.transfer;

import dev.soop.directory.entry.RequestError;
import java.io.Reader;
import org.jspecify.annotations.Nullable;

/** The text of an upload. It counts lines, and keeps any one row from filling the heap. */
final class ImportText extends Reader {
    /** Room for the largest valid entry with every character escaped. */
    static final int MAX_ROW = 2_000_000;

    private final TextDecoder source;
    private String block = "";
    private int at;
    private boolean started;
    private boolean ended;
    private char last = '\n';
    private long line = 1;
    private long rowLine = 1;
    private long rowLength;

    ImportText(TextDecoder source) {
        this.source = source;
    }

    /** The start of the text, which is still there to be read. */
    String head() {
        if (!hasMore()) {
            throw new RequestError(400, "body", "is empty");
        }
        return block.substring(at);
    }

    /** A parser that reads ahead knows the line better than this does. */
    void startRow(long firstLine) {
        rowLine = firstLine;
        rowLength = 0;
    }

    /** The line of the next character. */
    long line() {
        return line;
    }

    /** Whether all is read, and the last line has no line break. */
    boolean endedMidLine() {
        return ended && !isBreak(last);
    }

    /** Without its line break; null at the end. */
    @Nullable
    String readLine() {
        startRow(line);
        StringBuilder text = new StringBuilder();
        while (hasMore()) {
            if (last == '\r' && block.charAt(at) == '\n') {
                advance(at + 1);
                continue;
            }
            int end = at;
            while (end < block.length() && !isBreak(block.charAt(end))) {
                end++;
            }
            text.append(block, at, end);
            advance(Math.min(end + (block.startsWith("\r\n", end) ? 2 : 1), block.length()));
            if (end < block.length()) {
                return text.toString();
            }
        }
        return text.isEmpty() ? null : text.toString();
    }

    @Override
    public int read(char[] into, int offset, int length) {
        if (!hasMore()) {
            return -1;
        }
        int count = Math.min(length, block.length() - at);
        block.getChars(at, at + count, into, offset);
        advance(at + count);
        return count;
    }

    /** The stream stays its owner's to close. */
    @Override
    public void close() {}

    private boolean hasMore() {
        if (at == block.length() && !ended) {
            block = source.next();
            at = 0;
            while (!started && block.startsWith("\uFEFF", at)) {
                at++;
            }
            started = true;
            if (at == block.length()) {
                source.fault().ifPresent(fault -> {
                    throw new RequestError(400, "body", "cannot be read from line " + line + " on: " + fault);
                });
                ended = true;
            }
        }
        return !ended;
    }

    private void advance(int end) {
        rowLength += end - at;
        if (rowLength > MAX_ROW) {
            throw new RequestError(
                    413,
                    "body",
                    "has a row of more than " + MAX_ROW + " characters at line " + rowLine
                            + "; look there for a quote or a bracket that is never closed");
        }
        for (; at < end; at++) {
            char c = block.charAt(at);
            if (c == '\r' || (c == '\n' && last != '\r')) {
                line++;
            }
            last = c;
        }
    }

    private static boolean isBreak(char c) {
        return c == '\n' || c == '\r';
    }
}
