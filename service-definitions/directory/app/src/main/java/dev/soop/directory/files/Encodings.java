package dev.soop.directory.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.directory.entry.RequestError;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What the first bytes of a file say about its encoding, and what its text says about a guess. */
final class Encodings {
    static final Charset WESTERN = Charset.forName("windows-1252");

    /**
     * What text in another code page looks like when it is read as Western: words with no plain letter, a capital
     * within a word, and signs that stand for letters.
     */
    private static final Pattern NOT_WESTERN = Pattern.compile("[À-ÿ]{3}|[a-z][À-ÖØ-ÞŠŒŽŸ]|[ƒˆ˜¤¦¨¬¯¸‡‰]"
            + "|[£¥¹³¼½¾‚†¢§±µ¶]\\p{L}{2}|\\p{L}[£¥¹¼½¾‚†¢§±µ¶¿¡]|\\p{L}[³„”“•™®©]\\p{Ll}");

    private Encodings() {}

    /** @throws RequestError if there is no such encoding */
    static Charset named(String name) {
        try {
            return Charset.forName(name.strip());
        } catch (IllegalArgumentException e) {
            throw RequestError.invalid("charset", "must name an encoding, such as utf-8, windows-1252 or shift_jis");
        }
    }

    /** Empty if the bytes could be UTF-8 as well as a code page. */
    static Optional<Charset> shownBy(ByteBuffer bytes) {
        String start =
                ISO_8859_1.decode(bytes.slice(0, Math.min(bytes.limit(), 512))).toString();
        if (Stream.of("\320\317\021\340", "\037\213").anyMatch(start::startsWith)) {
            throw RequestError.invalid(
                    "body",
                    "is an old workbook (.xls), one with a password, or an archive; save the sheet as .xlsx or CSV, or unpack it");
        }
        if (start.startsWith("\357\273\277")) {
            return Optional.of(UTF_8);
        }
        if (start.startsWith("\377\376\0\0") || start.startsWith("\0\0\376\377")) {
            return Optional.of(Charset.forName("UTF-32"));
        }
        if (start.startsWith("\377\376") || start.startsWith("\376\377")) {
            return Optional.of(start.charAt(0) == 0xFF ? UTF_16LE : UTF_16BE);
        }
        // In UTF-16 every ASCII character has a zero byte, and any header has a dozen such characters.
        int[] zeros = new int[2];
        for (int at = start.indexOf(0); at >= 0; at = start.indexOf(0, at + 1)) {
            zeros[at % 2]++;
        }
        if (Math.abs(zeros[0] - zeros[1]) >= Math.max(1, Math.min(12, start.length() / 4))) {
            return Optional.of(zeros[0] > zeros[1] ? UTF_16BE : UTF_16LE);
        }
        return Optional.empty();
    }

    static boolean looksWestern(CharSequence text) {
        return !NOT_WESTERN.matcher(text).find();
    }
}
