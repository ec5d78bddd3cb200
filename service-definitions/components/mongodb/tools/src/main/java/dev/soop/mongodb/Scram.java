package dev.soop.mongodb;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.mongodb.internal.authentication.SaslPrep;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** The server's side of SCRAM-SHA-256 (RFC 5802 and 7677), for one password. */
final class Scram {
    static final String MECHANISM = "SCRAM-SHA-256";

    private static final int ITERATIONS = 4096;
    private static final Pattern FIRST = Pattern.compile("[ny],,(n=([^,]*),r=([^,]+))");
    private static final Pattern LAST = Pattern.compile("(c=[^,]+,r=([^,]+)),p=([A-Za-z0-9+/]{43}=)");

    private final String salt = random();
    private final byte[] clientKey;
    private final byte[] serverKey;

    Scram(String password) {
        Mac mac = mac(normalize(password).getBytes(UTF_8));
        mac.update(Base64.getDecoder().decode(salt));
        byte[] round = mac.doFinal(new byte[] {0, 0, 0, 1});
        byte[] salted = round;
        for (int i = 1; i < ITERATIONS; i++) {
            round = mac.doFinal(round);
            salted = xor(salted, round);
        }
        clientKey = sign(salted, "Client Key");
        serverKey = sign(salted, "Server Key");
    }

    /**
     * SASLprep, which leaves printable ASCII as it is; Unicode's tables take a while to load.
     *
     * @throws IllegalArgumentException for a character that it forbids
     */
    static String normalize(String password) {
        return password.matches("[ -~]*") ? password : SaslPrep.saslPrepStored(password);
    }

    /** The client's first message; {@code bare} is the part of it that is signed. */
    record ClientFirst(String user, String nonce, String bare) {
        static Optional<ClientFirst> parse(String message) {
            Matcher parts = FIRST.matcher(message);
            if (!parts.matches()) {
                return Optional.empty();
            }
            String user = parts.group(2).replace("=2C", ",").replace("=3D", "=");
            return Optional.of(new ClientFirst(user, parts.group(3), parts.group(1)));
        }
    }

    record Challenge(ClientFirst first, String nonce, String message) {}

    Challenge challenge(ClientFirst first) {
        String nonce = first.nonce() + random();
        return new Challenge(first, nonce, "r=" + nonce + ",s=" + salt + ",i=" + ITERATIONS);
    }

    /** The server's last message, if the answer proves the password. */
    Optional<String> verify(Challenge challenge, String answer) {
        Matcher parts = LAST.matcher(answer);
        if (!parts.matches() || !parts.group(2).equals(challenge.nonce())) {
            return Optional.empty();
        }
        String signed = String.join(",", challenge.first().bare(), challenge.message(), parts.group(1));
        byte[] proof = xor(clientKey, sign(sha256(clientKey), signed));
        return MessageDigest.isEqual(proof, Base64.getDecoder().decode(parts.group(3)))
                ? Optional.of("v=" + Base64.getEncoder().encodeToString(sign(serverKey, signed)))
                : Optional.empty();
    }

    private static String random() {
        byte[] bytes = new byte[24];
        new SecureRandom().nextBytes(bytes);
        return Base64.getEncoder().encodeToString(bytes);
    }

    private static byte[] xor(byte[] one, byte[] other) {
        byte[] result = new byte[one.length];
        for (int i = 0; i < result.length; i++) {
            result[i] = (byte) (one[i] ^ other[i]);
        }
        return result;
    }

    private static byte[] sign(byte[] key, String text) {
        return mac(key).doFinal(text.getBytes(UTF_8));
    }

    private static Mac mac(byte[] key) {
        try {
            Mac mac = Mac.getInstance("HmacSHA256");
            mac.init(new SecretKeySpec(key, "HmacSHA256"));
            return mac;
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    private static byte[] sha256(byte[] bytes) {
        try {
            return MessageDigest.getInstance("SHA-256").digest(bytes);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }
}
