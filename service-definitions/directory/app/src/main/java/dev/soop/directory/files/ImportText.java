package dev.soop.directory.files;

import dev.soop.directory.entry.RequestError;
import org.jspecify.annotations.Nullable;

/** The text of an upload. It counts lines, and keeps any one row from filling the heap. */
final class ImportText {
    /** Room for the largest valid entry. */
    static final int MAX_ROW = 2_000_000;

    /** A longer row is skipped, but not for ever. */
    private static final int MAX_SKIPPED = 32 * MAX_ROW;

    private final TextDecoder source;
    private String block = "";
    private int at;
    private boolean started;
    private char last = '\n';
    private long line = 1;

    ImportText(TextDecoder source) {
        this.source = source;
    }

    /** The start of the text, which is still there to be read: at least so many characters, if it has them. */
    String head(int length) {
        if (peek() < 0) {
            throw new RequestError(400, "body", "is empty");
        }
        while (block.length() < length) {
            String more = source.next();
            if (more.isEmpty()) {
                break;
            }
            block += more;
        }
        return block.substring(at);
    }

    /** The line of the next character. */
    long line() {
        return line;
    }

    /** With its line break; null at the end. Of one that is too long, only a little more than {@link #MAX_ROW}. */
    @Nullable
    String readLine() {
        StringBuilder text = new StringBuilder();
        long length = 0;
        for (int c = peek(); c >= 0 && !isBreak(c); c = peek()) {
            int start = at;
            while (at < block.length() && !isBreak(block.charAt(at))) {
                at++;
            }
            last = block.charAt(at - 1);
            length = requireEnd(length + at - start, line);
            if (text.length() <= MAX_ROW) {
                text.append(block, start, at);
            }
        }
        if (peek() >= 0) {
            text.append(take());
            if (last == '\r' && peek() == '\n') {
                text.append(take());
            }
        }
        return text.isEmpty() ? null : text.toString();
    }

    /** Whether a line has its line break, as all but the last do. */
    static boolean isWhole(String line) {
        return isBreak(line.charAt(line.length() - 1));
    }

    static RequestError tooLong() {
        return RequestError.invalid("row", "has more than " + MAX_ROW + " characters");
    }

    /** Returns the length that a row has reached, unless it is time to give up on its end. */
    static long requireEnd(long length, long firstLine) {
        if (length > MAX_SKIPPED) {
            throw new RequestError(
                    413,
                    "body",
                    "has a row of more than " + MAX_SKIPPED + " characters at line " + firstLine
                            + "; look there for a quote or a bracket that is never closed");
        }
        return length;
    }

    /** The next character, or -1 at the end. */
    int peek() {
        if (at == block.length()) {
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
                return -1;
            }
        }
        return block.charAt(at);
    }

    /** Goes past the character that {@link #peek} gave. */
    char take() {
        char c = block.charAt(at++);
        if (c == '\r' || (c == '\n' && last != '\r')) {
            line++;
        }
        last = c;
        return c;
    }

    static boolean isBreak(int c) {
        return c == '\n' || c == '\r';
    }
}
