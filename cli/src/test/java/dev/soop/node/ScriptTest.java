package dev.soop.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.soop.base.Caller;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;

class ScriptTest {
    private static final Transport SHELL = new LocalTransport(Caller.current());

    @Property(seed = "7", tries = 60)
    void anyTextReachesTheScriptAsItIsAndThePayloadFollows(
            @ForAll
                    @StringLength(max = 40)
                    @Chars({'\'', '"', '\\', '\n', '\r', '$', '`', '%', 'c', 'n', '0', ' ', '(', '*', 'é', '\t', '!'})
                    String text)
            throws IOException {
        Script script = new Script("printf '%s|' \"$1\"; cat").with(List.of(text));
        Call call = new Call(script, out -> out.write(text.getBytes(UTF_8)), Duration.ofSeconds(30));
        assertThat(call.send(SHELL).output()).isEqualTo(text + "|" + text);
    }

    @Test
    void scriptCarriesOnlyTheFunctionsThatItCanReach() {
        assertThat(Script.named("switch").text()).contains("finish() {", "sweep() {", "marked() {", "become() {");
        assertThat(Script.named("unlock").text()).contains("finish() {").doesNotContain("sweep", "become", "fence");
    }

    @Test
    void silentScriptTimesOut() {
        Call call = new Call(new Script("sleep 60"), Call.Payload.NONE, Duration.ofMillis(300));
        assertThatThrownBy(() -> call.send(SHELL)).hasMessageContaining("no answer");
    }

    @Test
    void nulIsRefusedRatherThanCutOff() {
        assertThatThrownBy(() -> Script.quote("a\0b")).hasMessageContaining("NUL");
    }
}
