package dev.soop.directory.pages;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.codec.digest.HmacUtils;

/**
 * Proofs that a browser has shown the admin token. They are signed with the token and kept nowhere, so every node
 * accepts them, also after a restart, and a new token ends them all.
 */
final class SessionSigner {
    static final Duration LIFETIME = Duration.ofHours(12);

    /** The format, the second at which the session ends, and the signature of both. */
    private static final Pattern SESSION = Pattern.compile("(1\\.([0-9]{1,12}))\\.(.+)");

    private final Optional<String> token;

    SessionSigner(Optional<String> token) {
        this.token = token;
    }

    boolean hasToken() {
        return token.isPresent();
    }

    boolean isToken(String typed) {
        return token.filter(expected -> same(typed.strip(), expected)).isPresent();
    }

    String begin(Instant now) {
        String claim = "1." + now.plus(LIFETIME).getEpochSecond();
        return claim + "." + sign("session " + claim);
    }

    boolean isValid(String session, Instant now) {
        Matcher parts = SESSION.matcher(session);
        return hasToken()
                && parts.matches()
                && same(parts.group(3), sign("session " + parts.group(1)))
                && now.getEpochSecond() < Long.parseLong(parts.group(2));
    }

    /** Only for browsers that are signed in: anyone else could test guesses of the token against it. */
    String formToken(String browser) {
        return sign("form " + browser);
    }

    /** Its time depends on the first argument alone. */
    static boolean same(String given, String expected) {
        return MessageDigest.isEqual(given.getBytes(UTF_8), expected.getBytes(UTF_8));
    }

    private String sign(String text) {
        byte[] signature = new HmacUtils("HmacSHA256", token.orElseThrow()).hmac(text);
        return Base64.getUrlEncoder().withoutPadding().encodeToString(signature);
    }
}
