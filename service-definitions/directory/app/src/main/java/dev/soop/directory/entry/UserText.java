package dev.soop.directory.entry;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** Rules for text that people type or paste. */
@API(status = API.Status.INTERNAL)
public final class UserText {
    private static final Pattern SPACES = Pattern.compile("[\\s\\p{Z}]+");
    private static final Pattern INVISIBLE = Pattern.compile("[\\p{Cf}\\uFE00-\\uFE0F]");

    /** Letters that Unicode does not split into a base and an accent. */
    private static final String WHOLE_LETTERS = "øłđðħŧæœþ";

    private static final List<String> PLAIN_LETTERS = List.of("o", "l", "d", "d", "h", "t", "ae", "oe", "th");

    private UserText() {}

    /** Unlike {@link String#strip}, also removes what a copy from a web page brings: no-break and zero-width spaces. */
    public static String trim(String text) {
        int start = 0;
        int end = text.length();
        while (start < end && isSpace(text.charAt(start))) {
            start++;
        }
        while (start < end && isSpace(text.charAt(end - 1))) {
            end--;
        }
        return text.substring(start, end);
    }

    /** The same for texts that differ only in case, Unicode form, spacing or invisible characters. Accents count. */
    public static String fold(String text) {
        // Most names are like this, and an import folds millions.
        if (isPlain(text) && !text.contains("  ")) {
            return text.toLowerCase(Locale.ROOT).strip();
        }
        String plain = Normalizer.normalize(INVISIBLE.matcher(text).replaceAll(""), Normalizer.Form.NFKD);
        // The way through upper case joins ß with ss. Final sigma and Turkish dotted I depend on context, so they go.
        String folded = plain.toLowerCase(Locale.ROOT)
                .toUpperCase(Locale.ROOT)
                .toLowerCase(Locale.ROOT)
                .replace('ς', 'σ')
                .replace("i\u0307", "i");
        return SPACES.matcher(Normalizer.normalize(folded, Normalizer.Form.NFKC))
                .replaceAll(" ")
                .strip();
    }

    /** As {@link #fold}, and the same with or without accents. Marks of other scripts are letters, and stay. */
    public static String unaccented(String text) {
        String folded = fold(text);
        if (isPlain(folded)) {
            return folded;
        }
        StringBuilder bare = new StringBuilder();
        for (char c : Normalizer.normalize(folded, Normalizer.Form.NFD).toCharArray()) {
            int whole = WHOLE_LETTERS.indexOf(c);
            if (whole >= 0) {
                bare.append(PLAIN_LETTERS.get(whole));
            } else if (c < 0x300 || c > 0x36F) {
                bare.append(c);
            }
        }
        return Normalizer.normalize(bare, Normalizer.Form.NFC);
    }

    /** The words of a name such as "Company Name", company_name or companyName, in lower case and unaccented. */
    public static List<String> words(String name) {
        List<String> words = new ArrayList<>();
        String text = isPlain(name) ? name : Normalizer.normalize(name, Normalizer.Form.NFKC);
        int start = 0;
        for (int at = 0; at <= text.length(); at++) {
            boolean between = at == text.length() || !Character.isLetterOrDigit(text.charAt(at));
            if (between
                    || (at > 0
                            && Character.isUpperCase(text.charAt(at))
                            && Character.isLowerCase(text.charAt(at - 1)))) {
                if (start < at) {
                    words.add(unaccented(text.substring(start, at)));
                }
                start = between ? at + 1 : at;
            }
        }
        return words;
    }

    public static int length(String text) {
        return text.codePointCount(0, text.length());
    }

    public static String shortened(String text, int limit) {
        return length(text) <= limit ? text : text.substring(0, text.offsetByCodePoints(0, limit)) + "…";
    }

    /** A required line of text, trimmed. */
    static String line(String field, @Nullable Object value, int limit) {
        if (value != null && !(value instanceof String)) {
            throw RequestError.invalid(field, "must be text");
        }
        String text = value == null ? "" : trim((String) value);
        if (text.isEmpty()) {
            throw RequestError.invalid(field, "is required");
        }
        if (length(text) > limit) {
            throw RequestError.invalid(field, "is longer than " + limit + " characters");
        }
        if (!isPlain(text) && text.chars().anyMatch(Character::isISOControl)) {
            throw RequestError.invalid(field, "must be one line, without control characters");
        }
        requireStorable(field, text);
        return text;
    }

    static void requireStorable(String field, String text) {
        if (!isPlain(text) && text.codePoints().anyMatch(c -> Character.getType(c) == Character.SURROGATE)) {
            throw RequestError.invalid(field, "holds half of a surrogate pair, which is not Unicode text");
        }
    }

    /** Whether it is all printable ASCII. */
    private static boolean isPlain(String text) {
        for (int at = 0; at < text.length(); at++) {
            if (text.charAt(at) < ' ' || text.charAt(at) > '~') {
                return false;
            }
        }
        return true;
    }

    private static boolean isSpace(char c) {
        return Character.isWhitespace(c) || Character.isSpaceChar(c) || c == 0x200B || c == 0xFEFF;
    }
}
