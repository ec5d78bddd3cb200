package dev.soop.directory.entry;

import java.net.IDN;
import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The host of a website, in one spelling: lower-case ASCII, without {@code www.} or a final dot. */
final class HostName {
    private static final Pattern DOTS = Pattern.compile("[.\\u3002\\uFF0E\\uFF61]");
    private static final Pattern LABEL = Pattern.compile("(?!-)[a-z0-9_-]{1,63}(?<!-)");

    /** Starts with a letter, which keeps out IP addresses and their many spellings. */
    private static final Pattern TOP_LEVEL = Pattern.compile("[a-z].+");

    /** Letters that the JDK's IDNA 2003 turns into others, although faß.de and fass.de are two domains today. */
    private static final Pattern KEPT_LETTERS = Pattern.compile("[ßẞς]");

    /** The usual host, which is its own key but for one {@code www.}. An import reads millions. */
    private static final Pattern PLAIN =
            Pattern.compile("(?:www\\.)?+(?!www\\.)((?:[a-z0-9]{1,63}+\\.)++[a-z]{2,63}+)");

    private HostName() {}

    static String key(String host) {
        Matcher plain = PLAIN.matcher(host);
        if (host.length() <= 253 && plain.matches()) {
            return plain.group(1);
        }
        List<String> typed = List.of(DOTS.split(host, -1));
        boolean finalDot = typed.get(typed.size() - 1).isEmpty();
        List<String> labels = typed.subList(0, typed.size() - (finalDot ? 1 : 0)).stream()
                .map(HostName::ascii)
                .toList();
        while (labels.size() > 2 && labels.get(0).equals("www")) {
            labels = labels.subList(1, labels.size());
        }
        String key = String.join(".", labels);
        if (labels.size() < 2
                || key.length() > 253
                || !labels.stream().allMatch(label -> LABEL.matcher(label).matches())
                || !TOP_LEVEL.matcher(labels.get(labels.size() - 1)).matches()) {
            throw notADomain();
        }
        return key;
    }

    private static String ascii(String label) {
        String ascii;
        try {
            ascii = IDN.toASCII(label, IDN.ALLOW_UNASSIGNED).toLowerCase(Locale.ROOT);
        } catch (IllegalArgumentException e) {
            throw notADomain();
        }
        if (!KEPT_LETTERS.matcher(label).find()) {
            return ascii;
        }
        int[] lower = Normalizer.normalize(label, Normalizer.Form.NFKC)
                .codePoints()
                .filter(c -> Character.getType(c) != Character.FORMAT)
                .map(Character::toLowerCase)
                .toArray();
        return "xn--" + Punycode.encode(lower);
    }

    private static RequestError notADomain() {
        return RequestError.invalid("website", "must have a domain name, such as example.com");
    }
}
