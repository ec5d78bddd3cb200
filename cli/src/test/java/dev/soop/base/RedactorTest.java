package dev.soop.base;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class RedactorTest {
    private static final String SECRET = "Zq7é<&\"\\ w9-XkP4é2mV";

    private final Redactor redactor = new Redactor();

    RedactorTest() {
        redactor.add(new Secret(SECRET));
    }

    @Test
    void secretThatIsCutAtAnyByteShowsNoPart() {
        byte[] bytes = SECRET.getBytes(UTF_8);
        for (int at = 1; at < bytes.length; at++) {
            String start = new String(bytes, 0, at, UTF_8);
            String end = new String(bytes, at, bytes.length - at, UTF_8);
            assertThat(redactor.redact("a " + start + Redactor.CUT + end + " b").replace("\uFFFD", ""))
                    .isEqualTo("a " + Secret.MASK + Redactor.CUT + Secret.MASK + " b");
        }
    }

    @Test
    void secretThatWasWrittenOnlyInPartIsMasked() {
        assertThat(redactor.redact("key " + SECRET.substring(0, 12) + "soop: exited\n    | " + SECRET.substring(12)))
                .isEqualTo("key ********soop: exited\n    | ********");
        assertThat(redactor.redact("Zq7 and 2mV are no secrets: Zq7")).isEqualTo("Zq7 and 2mV are no secrets: Zq7");
    }

    @Test
    void escapedSecretIsMasked() {
        assertThat(redactor.redact(Json.line(List.of(SECRET)))).isEqualTo("[\"********\"]");
        assertThat(redactor.redact("Zq7é&lt;&amp;&quot;\\ w9-XkP4é2mV")).isEqualTo(Secret.MASK);
        assertThat(redactor.redact("Zq7%C3%A9%3C%26%22%5C%20w9-XkP4%C3%A92mV")).isEqualTo(Secret.MASK);
    }

    @Test
    void secretsThatOverlapAreBothMasked() {
        redactor.add(new Secret("2mV-other"));

        assertThat(redactor.redact("a " + SECRET + "-other b")).isEqualTo("a ******** b");
    }

    @Test
    void printableTextHasNoControlCharacterAndNoSecretThatColourHadSplit() {
        assertThat(redactor.printable("\033]0;x\007\u009b\r Zq7\033[1m" + SECRET.substring(3) + "\n\t."))
                .isEqualTo("\uFFFD]0;x\uFFFD\uFFFD\uFFFD ********\n\t.");
    }
}
