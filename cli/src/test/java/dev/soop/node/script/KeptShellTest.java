package dev.soop.node.script;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.soop.base.Caller;
import dev.soop.base.Parallel;
import dev.soop.e2e.Rigs;
import dev.soop.e2e.Sandbox;
import dev.soop.node.Call;
import dev.soop.node.LocalTransport;
import dev.soop.node.Script;
import dev.soop.node.Shells;
import dev.soop.node.Transport;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import net.jqwik.api.lifecycle.AfterProperty;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KeptShellTest {
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    private Transport transport = new LocalTransport(Caller.current());

    @AfterEach
    @AfterProperty
    void close() throws IOException {
        transport.shells().orElseThrow().closeIdle();
    }

    @Property(seed = "7", tries = 100)
    void anyTextReachesTheScriptAndComesBackAsItIs(
            @ForAll
                    @StringLength(max = 40)
                    @Chars({
                        '\'', '"', '\\', '\n', '\r', '$', '`', '%', 'c', 'n', '0', ' ', ')', '*', 'é', 'ā', '\t', '!',
                        '}'
                    })
                    String text)
            throws IOException {
        assertThat(ask("printf %s \"$1\"; printf '%s|' \"$1\" >&2; exit 3", text))
                .isEqualTo(new Call.Reply(3, text, text + "|"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"dash", "bash", "busybox"})
    void scriptsShareAShellButNothingThatTheySet(String program, @TempDir Path bin) throws IOException {
        Files.createSymbolicLink(bin.resolve("sh"), Rigs.program(program));
        transport = new LocalTransport(new Caller(Map.of("PATH", bin + ":" + System.getenv("PATH")), bin));
        String shell = ask("echo $$").output();

        assertThat(ask("set -eu; trap 'echo bye' EXIT; export A=1; cd /tmp; umask 777; false; echo on"))
                .isEqualTo(new Call.Reply(1, "bye\n", ""));
        assertThat(ask("if then (").status()).isNotZero();
        assertThat(ask("exec cat")).isEqualTo(new Call.Reply(0, "", ""));
        assertThat(ask("case $# in 0) false; echo \"${A-}$PWD $$\" ;; esac").output())
                .isEqualTo("/ " + shell);
    }

    @Test
    void scriptsAtTheSameTimeEachGetTheirOwnAnswer() {
        List<String> words = IntStream.range(0, 100).mapToObj(String::valueOf).toList();
        assertThat(Parallel.map(
                        words,
                        word -> Sandbox.unchecked(() -> ask("printf $1", word).output())))
                .isEqualTo(words);
    }

    @Test
    void idleShellThatHasEndedIsReplacedUnnoticed() throws IOException {
        ProcessHandle shell =
                ProcessHandle.of(Long.parseLong(ask("printf $$").output())).orElseThrow();
        shell.destroyForcibly();
        await().until(() -> !shell.isAlive());

        assertThat(ask("printf again").output()).isEqualTo("again");
    }

    @Test
    void scriptThatHadBegunIsNotSentAgain(@TempDir Path folder) throws IOException {
        ask(":");
        Path runs = folder.resolve("runs");

        assertThatThrownBy(() -> ask("printf x >>\"$1\"; kill -KILL $$", runs.toString()))
                .hasMessageContaining("its shell ended with exit status 137");
        assertThat(runs).hasContent("x");
    }

    /** The next holder of the lock waits for as long as that pid lives. */
    @Test
    void shellOutlivesAHangupWhileItsScriptRuns() throws IOException {
        assertThat(ask("kill -HUP $$; sleep 0.1; kill -0 $$").status()).isZero();
    }

    @Test
    void silentScriptTimesOutAndItsLateAnswerReachesNobody() throws IOException {
        assertThatThrownBy(() -> Shells.ask(transport, new Script("sleep 1; echo late"), Duration.ofMillis(100)))
                .hasMessageContaining("no answer");
        assertThat(ask("echo next").output()).isEqualTo("next\n");
    }

    @Test
    void scriptThatIsCutShortAnywhereDoesNotRun() throws Exception {
        String script = new Script("echo ran \"$1\"").with(List.of("it's")).text();
        String start = Script.named("keep").with(List.of("mark")).text();
        String command = KeptShell.command(Script.quote(script));
        for (int length = 0; length <= command.length(); length++) {
            Process shell = new ProcessBuilder("sh").start();
            try (var input = shell.getOutputStream()) {
                input.write((start + command.substring(0, length)).getBytes(StandardCharsets.UTF_8));
            }
            String output = new String(shell.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
            assertThat(output)
                    .as("after %d bytes", length)
                    .matches(length < command.length() - 1 ? "" : "(?s).*ran it's.*");
        }
    }

    private Call.Reply ask(String script, String... arguments) throws IOException {
        Script plain = new Script(script);
        return Shells.ask(transport, arguments.length == 0 ? plain : plain.with(List.of(arguments)), PATIENCE);
    }
}
