package dev.soop.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.soop.base.Caller;
import dev.soop.e2e.Rigs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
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

    /** bash prints a function as it has parsed it, so a line that only looked like a comment would be missed here. */
    @Test
    void scriptIsTheSameProgramAsItsFile() throws IOException {
        Path resources = Rigs.checkout().resolve("cli/src/main/resources");
        try (Stream<Path> tree = Files.walk(resources)) {
            List<Path> files =
                    tree.filter(file -> file.toString().endsWith(".sh")).toList();
            assertThat(files).hasSizeGreaterThan(30);
            for (Path file : files) {
                String sent = Script.named(
                                "/" + resources.relativize(file).toString().replaceFirst("\\.sh$", ""))
                        .text();
                assertThat(parsed(sent)).as(file.toString()).isEqualTo(parsed(whole(file, resources, new HashSet<>())));
            }
        }
    }

    private static String whole(Path file, Path resources, Set<String> seen) throws IOException {
        StringBuilder text = new StringBuilder();
        for (String line : Files.readAllLines(file)) {
            if (!line.startsWith(". ./")) {
                text.append(line).append('\n');
            } else if (seen.add(line)) {
                text.append(whole(resources.resolve("dev/soop/node/" + line.substring(4)), resources, seen));
            }
        }
        return text.toString();
    }

    private static String parsed(String script) throws IOException {
        Script print = new Script("exec bash -c \"$1\"").with(List.of("f() {\n" + script + "\n}; declare -f f"));
        Call.Reply reply = Call.of(print).send(SHELL);
        assertThat(reply.status()).as(reply.errors()).isZero();
        return reply.output();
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
