package dev.soop.node.script;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.soop.base.Caller;
import dev.soop.base.Redactor;
import dev.soop.base.Secret;
import dev.soop.node.Call;
import dev.soop.node.LocalTransport;
import dev.soop.node.Script;
import dev.soop.node.Shells;
import dev.soop.node.Transport;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class BoundsTest {
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    private final Transport transport = new LocalTransport(Caller.current());

    @AfterEach
    void close() throws IOException {
        transport.shells().orElseThrow().closeIdle();
    }

    @Test
    void endlessAnswerIsRefusedAndTheNextScriptStillRuns() throws IOException {
        Script endless = new Script("head -c 50000000 /dev/zero");

        assertThatThrownBy(() -> Shells.ask(transport, endless, PATIENCE)).hasMessageContaining("longer than 32 MiB");
        assertThatThrownBy(() -> Call.of(endless).send(transport)).hasMessageContaining("longer than 32 MiB");
        assertThat(Shells.ask(transport, new Script("echo next"), PATIENCE).output())
                .isEqualTo("next\n");
    }

    @Test
    void onlyTheEndOfTheErrorsIsKept() throws IOException {
        Script noisy = new Script("yes | head -c 2000000 >&2; printf cause >&2; exit 3");

        for (Call.Reply reply :
                List.of(Shells.ask(transport, noisy, PATIENCE), Call.of(noisy).send(transport))) {
            assertThat(reply.status()).isEqualTo(3);
            assertThat(reply.errors())
                    .startsWith(Redactor.CUT)
                    .endsWith("cause")
                    .hasSizeLessThan(33_000);
        }
    }

    @Test
    void longLineIsNeverSplitWithinASecretOrACharacter() throws IOException {
        Redactor redactor = new Redactor();
        redactor.add(new Secret("Zq7é-w9-XkP42mV"));
        for (int shift = 0; shift < 40; shift++) {
            List<String> pieces = new ArrayList<>();
            String line = ".".repeat(shift) + "😀Zq7é-w9-XkP42mV ü".repeat(200);
            try (NodeOutput output = new NodeOutput(redactor, 8192, pieces::add)) {
                output.write(line.getBytes(UTF_8));
            }
            assertThat(pieces).hasSizeGreaterThan(3).allMatch(UTF_8.newEncoder()::canEncode);
            assertThat(String.join("", pieces)).isEqualTo(redactor.redact(line));
        }
    }
}
