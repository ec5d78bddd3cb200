package dev.soop.directory.entry;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.IDN;
import java.net.URLDecoder;
import java.text.Normalizer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * @param text as it was given, trimmed: an http(s) URL, or one without its scheme
 * @param key what the unique index compares: {@code host[:port][/path][?query]}, all in ASCII
 */
@API(status = API.Status.INTERNAL)
public record Website(String text, String key) {
    static final int MAX_LENGTH = 2000;

    private static final Pattern SCHEME = Pattern.compile("([A-Za-z][A-Za-z0-9+.-]*)://");
    private static final Pattern PARTS = Pattern.compile(
            "(?<host>[^:/?#]+)(?::(?<port>[0-9]{0,5}))?(?<path>/[^?#]*)?(?:\\?(?<query>[^#]*))?(?:#.*)?");
    private static final Pattern FORBIDDEN = Pattern.compile("[\\p{Z}\\\\<>\"]");
    private static final Pattern LOGIN = Pattern.compile("[^/?#]*@");
    private static final String UNRESERVED = "-._~";
    private static final String DELIMITERS = "/?:@!$&'()*+,;=";

    public static Website parse(@Nullable Object value) {
        String text = UserText.line("website", value, MAX_LENGTH);
        String rest = withoutScheme(text);
        if (FORBIDDEN.matcher(rest).find()) {
            throw invalid("must not hold spaces, quotes, backslashes or angle brackets");
        }
        if (LOGIN.matcher(rest).lookingAt()) {
            throw invalid("must not be an e-mail address or hold a user name");
        }
        Matcher parts = PARTS.matcher(rest);
        if (!parts.matches()) {
            throw invalid("must be an http or https address, such as https://example.com");
        }
        String query = parts.group("query");
        return new Website(
                text,
                HostName.key(parts.group("host"))
                        + port(parts.group("port"))
                        + path(parts.group("path"))
                        + (query == null || query.isEmpty() ? "" : "?" + encoded(query)));
    }

    /** Null for anything that {@link #parse} refuses. */
    public static @Nullable Website orNull(@Nullable Object value) {
        try {
            return parse(value);
        } catch (RequestError notAWebsite) {
            return null;
        }
    }

    /** Without {@code www.} or a port. */
    public String host() {
        return key.split("[:/?]", 2)[0];
    }

    /** The key as people would write it: with the host in Unicode, and without escapes. */
    public String readableKey() {
        if (!key.contains("%") && !key.contains("xn--")) {
            return key;
        }
        String[] parts = key.split("(?=[:/?])", 2);
        String rest = parts.length < 2 ? "" : parts[1].replace("+", "%2B");
        return IDN.toUnicode(parts[0], IDN.ALLOW_UNASSIGNED) + URLDecoder.decode(rest, UTF_8);
    }

    private static String withoutScheme(String text) {
        Matcher scheme = SCHEME.matcher(text);
        if (!scheme.lookingAt()) {
            return text;
        }
        if (!scheme.group(1).equalsIgnoreCase("http") && !scheme.group(1).equalsIgnoreCase("https")) {
            throw invalid("must be an http or https address");
        }
        return text.substring(scheme.end());
    }

    /** The scheme does not count, so neither does either scheme's default port. */
    private static String port(@Nullable String digits) {
        int port = digits == null || digits.isEmpty() ? 80 : Integer.parseInt(digits);
        if (port < 1 || port > 65535) {
            throw invalid("must have a port from 1 to 65535");
        }
        return port == 80 || port == 443 ? "" : ":" + port;
    }

    private static String path(@Nullable String path) {
        if (path == null) {
            return "";
        }
        Deque<String> segments = new ArrayDeque<>();
        for (String segment : encoded(path).split("/")) {
            if (segment.equals("..")) {
                segments.pollLast();
            } else if (!segment.isEmpty() && !segment.equals(".")) {
                segments.add(segment);
            }
        }
        return segments.isEmpty() ? "" : "/" + String.join("/", segments);
    }

    /** One spelling for each character (RFC 3986, 6.2.2). An escaped delimiter is not the delimiter, and stays escaped. */
    private static String encoded(String text) {
        byte[] bytes = Normalizer.normalize(text, Normalizer.Form.NFC).getBytes(UTF_8);
        StringBuilder out = new StringBuilder();
        int at = 0;
        while (at < bytes.length) {
            boolean escaped = bytes[at] == '%'
                    && at + 2 < bytes.length
                    && HexFormat.isHexDigit(bytes[at + 1])
                    && HexFormat.isHexDigit(bytes[at + 2]);
            int c = escaped ? HexFormat.fromHexDigits(new String(bytes, at + 1, 2, UTF_8)) : bytes[at] & 0xFF;
            boolean unreserved = c < 128 && (Character.isLetterOrDigit(c) || UNRESERVED.indexOf(c) >= 0);
            if (unreserved || (!escaped && DELIMITERS.indexOf(c) >= 0)) {
                out.append((char) c);
            } else {
                out.append('%').append(HexFormat.of().withUpperCase().toHexDigits((byte) c));
            }
            at += escaped ? 3 : 1;
        }
        return out.toString();
    }

    private static RequestError invalid(String message) {
        return RequestError.invalid("website", message);
    }
}
