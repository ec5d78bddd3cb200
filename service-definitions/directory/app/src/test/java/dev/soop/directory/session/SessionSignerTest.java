package dev.soop.directory.session;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.Base64;
import java.util.Optional;
import org.apache.commons.codec.digest.HmacUtils;
import org.junit.jupiter.api.Test;

class SessionSignerTest {
    private static final Instant NOW = Instant.ofEpochSecond(1_700_000_000);

    private final SessionSigner signer = new SessionSigner(Optional.of("token"));
    private final String session = signer.begin(NOW);

    @Test
    void aSessionEndsAfterItsLifetime() {
        assertThat(signer.isValid(session, NOW.plus(SessionSigner.LIFETIME).minusSeconds(1)))
                .isTrue();
        assertThat(signer.isValid(session, NOW.plus(SessionSigner.LIFETIME))).isFalse();
    }

    @Test
    void noCharacterOfASessionCanBeChanged() {
        for (int at = 0; at < session.length(); at++) {
            StringBuilder changed = new StringBuilder(session);
            changed.setCharAt(at, session.charAt(at) == '9' ? '8' : '9');
            assertThat(signer.isValid(changed.toString(), NOW)).isFalse();
        }
    }

    @Test
    void aSessionOfTheReleaseBeforeStillHolds() {
        byte[] signature = new HmacUtils("HmacSHA256", "token").hmac("session 1.1700000001");
        assertThat(signer.isValid(
                        "1.1700000001."
                                + Base64.getUrlEncoder().withoutPadding().encodeToString(signature),
                        NOW))
                .isTrue();
    }

    @Test
    void onlyThisTokenMakesAKnownBrowser() {
        assertThat(signer.isKnownBrowser(signer.knownBrowser("a"))).isTrue();
        assertThat(signer.isKnownBrowser(new SessionSigner(Optional.of("other")).knownBrowser("a")))
                .isFalse();
        assertThat(signer.isValid(signer.knownBrowser("a"), NOW)).isFalse();
    }

    @Test
    void withoutATokenNothingSignsIn() {
        SessionSigner none = new SessionSigner(Optional.empty());
        assertThat(none.isToken("")).isFalse();
        assertThat(none.isValid(session, NOW)).isFalse();
    }
}
