package dev.soop.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.base.Folders;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The built jar, with its heap limit, against nodes that say far too much. */
class LargeOutputIT {
    private static final String CUT = "[...cut...]";

    @RegisterExtension
    final Sandbox soop = new Sandbox();

    @BeforeEach
    void workspace() {
        soop.write("environments/local.yaml", "provider: local");
        soop.write("domains/demo.yaml", "{environment: local, services: {app: {}}}");
    }

    private void service(String component, int count, String rest) {
        soop.write("service-definitions/app/service.yaml", """
                name: app
                version: 1.0.0
                components: {web: {%s}}
                nodes: {web: {components: [web], count: %d}}
                %s
                """.formatted(component, count, rest));
    }

    private void deploy(int count) {
        service("run: sleep 999, ready: {exec: 'true'}", count, "");
        soop.run("deploy", "demo").ok();
    }

    @ParameterizedTest
    @ValueSource(strings = {"head -c 45000000 /dev/urandom | tr -d '\\n'", "yes word | tr -d '\\n' | head -c 45000000"})
    void componentThatLogsWithoutEndIsRolledBackWithAShortMessage(String flood) {
        deploy(1);
        soop.write(
                "service-definitions/app/flood",
                flood + "; printf '\\033[2J\\007last words'; touch \"$SOOP_STATE/done\"; sleep 999");
        service(
                "files: [flood], run: sh flood, ready: {exec: 'until [ -e \"$SOOP_STATE/done\" ]; do sleep 0.1; done'}",
                1,
                "smoke: [{name: never, component: web, exec: 'false'}]");

        Result failed = soop.spawn("deploy", "demo").result().exits(1);

        assertThat(failed.err())
                .contains("last words", "is back on")
                .doesNotContainPattern("[\\p{Cc}&&[^\\n\\t]]")
                .hasSizeLessThan(20_000);
        assertThat(soop.spawn("logs", "demo").result().ok().out())
                .startsWith(CUT)
                .contains("last words")
                .hasSizeLessThan(700_000);
        assertThat(soop.spawn("logs", "demo", "-n", "1000000", "--json")
                        .result()
                        .ok()
                        .out()
                        .contains("last words"))
                .isTrue();
        assertThat(soop.spawn("logs", "demo", "-f").awaitPrinted("last words").printed())
                .hasSizeLessThan(700_000);
    }

    @Test
    void hookThatPrintsWithoutEndIsQuotedByItsEnd() {
        service("run: sleep 999, hooks: {install: 'head -c 45000000 /dev/zero; echo cause; false'}", 1, "");

        assertThat(soop.spawn("deploy", "demo").result().exits(1).err())
                .contains(CUT, "cause")
                .doesNotContain("\0")
                .hasSizeLessThan(10_000);
    }

    @Test
    void manyNodesShareTheHeap() throws IOException {
        deploy(12);
        for (int node = 1; node <= 12; node++) {
            Files.writeString(
                    soop.node("demo", "app-web-" + node).resolve("logs/web.log"), "y\n".repeat(4_000_000) + "end\n");
        }

        assertThat(soop.spawn("logs", "demo", "-n", "100000000", "--json")
                        .result()
                        .ok()
                        .out()
                        .contains(CUT))
                .isTrue();
        String results = soop.spawn(
                        "exec",
                        "demo",
                        "--json",
                        "--",
                        "head -c 12000000 /dev/zero; yes | head -n 300000 >&2; echo end")
                .result()
                .ok()
                .out();
        assertThat(results.contains(CUT) && results.contains("end")).isTrue();
    }

    @Test
    void millionShortLinesComeWhole() throws IOException {
        deploy(1);
        Files.writeString(soop.node("demo", "app-web-1").resolve("logs/web.log"), "a line\n".repeat(1_100_000));

        assertThat(soop.spawn("logs", "demo", "-n", "1000000")
                        .result()
                        .ok()
                        .out()
                        .length())
                .isEqualTo(7_000_000);
    }

    @Test
    void hugeRecordAndOutlineCountAsDamaged() throws IOException {
        deploy(2);
        Path node = soop.node("demo", "app-web-1");
        for (Path file : List.of(
                node.resolve("record.json"),
                node.resolve("record.json.bak"),
                Folders.list(node.resolve("outlines")).get(0))) {
            try (RandomAccessFile grown = new RandomAccessFile(file.toFile(), "rw")) {
                grown.setLength(400_000_000);
            }
        }

        soop.spawn("smoke", "demo").result().ok();
        soop.spawn("deploy", "demo").result().ok();
        assertThat(Files.size(node.resolve("record.json"))).isLessThan(100_000);
    }

    @Test
    void fiveReleasesOfAHundredThousandFilesAreListed() throws IOException {
        deploy(1);
        for (int release = 0; release < 5; release++) {
            Path folder = Files.createDirectory(soop.node("demo", "app-web-1").resolve("releases/web/old" + release));
            String start = "644 " + String.valueOf(release).repeat(58);
            Files.write(
                    folder.resolve("manifest"),
                    IntStream.range(100_000, 200_000)
                            .mapToObj(file ->
                                    start + file + " files/node_modules/some-package/lib/internal/" + file + ".js")
                            .toList());
        }
        service("run: sleep 998, ready: {exec: 'true'}", 1, "");

        soop.spawn("deploy", "demo").result().ok();
    }

    @ParameterizedTest
    @ValueSource(strings = {"/body", "/header", "/headers"})
    void endlessHttpReplyFailsItsCheckAndNothingElse(String path) {
        Rigs.program("python3");
        soop.write("service-definitions/app/serve.py", """
                import os, socket
                server = socket.create_server(("127.0.0.1", int(os.environ["PORT"])))
                while True:
                    with server.accept()[0] as client:
                        try:
                            path = client.recv(9999).split()[1]
                            client.sendall(b"HTTP/1.0 200 OK\\r\\n" + (b"\\r\\n" if path == b"/body" else b""))
                            while True:
                                client.sendall((b"a: b\\r\\n" if path == b"/headers" else b"\\x1b[2J") * 9999)
                        except (OSError, IndexError):
                            pass
                """);
        service(
                "files: [serve.py], run: python3 serve.py, ports: {http: 80}, env: {PORT: '{{ports.http}}'}, ready: {port: http, http: /body}",
                1,
                "smoke: [{name: finds, component: web, port: http, http: " + path + ", contains: needle}]");

        assertThat(soop.spawn("deploy", "demo").result().exits(1).err())
                .contains(path.equals("/body") ? "lacks \"needle\" in its first 4 MiB" : "Maximum")
                .doesNotContain("\033")
                .hasSizeLessThan(3000);
    }
}
