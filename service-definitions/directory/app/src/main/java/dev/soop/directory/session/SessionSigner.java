package dev.soop.directory.session;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.codec.digest.HmacUtils;
import org.apiguardian.api.API;

/**
 * Proofs that a browser has shown the admin token. They are signed with the token, so every node accepts them,
 * also after a restart, and a new token ends them all.
 */
@API(status = API.Status.INTERNAL)
public final class SessionSigner {
    static final Duration LIFETIME = Duration.ofHours(12);

    /** The format, the second at which the session ends, from format 2 on a random id, and the signature of those. */
    private static final Pattern SESSION = Pattern.compile("([12]\\.([0-9]{1,12})(?:\\.[0-9a-f-]{36})?)\\.(.+)");

    private final Optional<String> token;

    public SessionSigner(Optional<String> token) {
        this.token = token;
    }

    public boolean hasToken() {
        return token.isPresent();
    }

    public boolean isToken(String typed) {
        return token.filter(expected -> same(typed.strip(), expected)).isPresent();
    }

    String begin(Instant now) {
        String claim = "2." + now.plus(LIFETIME).getEpochSecond() + "." + UUID.randomUUID();
        return claim + "." + sign("session " + claim);
    }

    boolean isValid(String session, Instant now) {
        Matcher parts = SESSION.matcher(session);
        return hasToken()
                && parts.matches()
                && same(parts.group(3), sign("session " + parts.group(1)))
                && now.getEpochSecond() < Long.parseLong(parts.group(2));
    }

    /** Proof that a browser has signed in before. It opens nothing, but has its own count of wrong tokens. */
    String knownBrowser(String id) {
        return id + "." + sign("known " + id);
    }

    boolean isKnownBrowser(String proof) {
        return hasToken() && same(proof, knownBrowser(proof.split("\\.", -1)[0]));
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
