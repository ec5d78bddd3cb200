package dev.soop.directory.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Turns bytes into text strictly. All the text before a fault is handed over first, so the fault has a line. */
final class TextDecoder {
    static final int BLOCK = 64 * 1024;

    private final InputStream in;
    private final @Nullable Charset declared;
    private final ByteBuffer bytes = ByteBuffer.allocate(BLOCK).limit(0);
    private CharsetDecoder decoder = UTF_8.newDecoder();
    private boolean started;
    private boolean ended;
    private boolean mayGuess;
    private boolean guessed;
    private @Nullable String fault;

    /** @param mayGuess whether text that is not UTF-8 may be taken for Western if it looks so */
    TextDecoder(InputStream in, @Nullable Charset declared, boolean mayGuess) {
        this.in = in;
        this.declared = declared;
        this.mayGuess = mayGuess;
    }

    /** The next part of the text. It is empty at the end, and at a {@link #fault}. */
    String next() {
        CharBuffer text = CharBuffer.allocate(BLOCK);
        if (fault == null || bytes.hasRemaining()) {
            fill();
            decode(text);
        }
        return text.flip().toString();
    }

    /** Why the text ends before the file does. */
    Optional<String> fault() {
        return Optional.ofNullable(fault);
    }

    List<String> warnings() {
        return guessed && fault == null
                ? List.of(
                        "The file is not UTF-8 and was read as windows-1252. If accents look wrong, name its charset.")
                : List.of();
    }

    private void fill() {
        bytes.compact();
        try {
            while (!ended && bytes.hasRemaining()) {
                int count = in.read(bytes.array(), bytes.position(), bytes.remaining());
                ended = count < 0;
                bytes.position(bytes.position() + Math.max(count, 0));
            }
        } catch (IOException e) {
            ended = true;
            fault = "the upload was cut short";
        }
        bytes.flip();
        if (!started) {
            started = true;
            Optional<Charset> known = Encodings.shownBy(bytes).or(() -> Optional.ofNullable(declared));
            decoder = known.orElse(UTF_8).newDecoder();
            mayGuess &= known.isEmpty();
        }
    }

    private void decode(CharBuffer text) {
        CoderResult result = decoder.decode(bytes, text, ended);
        // One character beyond ASCII that is valid UTF-8 settles the matter.
        mayGuess &= bytes.position() == text.position();
        if (result.isError() && mayGuess && fault == null) {
            mayGuess = false;
            guessed = true;
            decoder = Encodings.WESTERN.newDecoder();
            result = decoder.decode(bytes, text, ended);
        }
        if (guessed
                && (result.isError() || !Encodings.looksWestern(text.duplicate().flip()))) {
            int ascii = 0;
            while (ascii < text.position() && text.get(ascii) < 128) {
                ascii++;
            }
            text.position(ascii);
            stop("UTF-8, and does not look like windows-1252");
        } else if (result.isError()) {
            stop(decoder.charset().name());
        }
    }

    private void stop(String expected) {
        bytes.limit(0);
        if (fault == null) {
            fault = "the text is not " + expected
                    + ". Save it as UTF-8, or name its encoding, as in charset=windows-1252"
                    + " (Western), windows-1250 (Central European) or windows-1251 (Cyrillic)";
        }
    }
}
