package dev.soop.provider.docker;

import static dev.soop.e2e.DockerEnvironment.BARE;
import static dev.soop.e2e.DockerEnvironment.docker;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.soop.base.Caller;
import dev.soop.base.Parallel;
import dev.soop.e2e.DockerEnvironment;
import dev.soop.node.Call;
import dev.soop.node.Machine;
import dev.soop.node.Node;
import dev.soop.node.Script;
import dev.soop.node.Shells;
import dev.soop.node.Transport;
import dev.soop.provider.Provider;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DockerProviderIT {
    @RegisterExtension
    final DockerEnvironment engine = new DockerEnvironment();

    @Test
    void racingRunsGetTheSameMachinesOnOneNetwork() {
        List<Provider.Order> orders = List.of(engine.order(1), engine.order(2));
        List<List<Machine>> made = Parallel.map(
                List.of(1, 2, 3), run -> engine.provider(BARE, false).create(orders));

        Provider provider = engine.provider(BARE, false);
        assertThat(made).containsOnly(provider.find(engine.name).machines());
        assertThat(engine.containers()).hasSize(2);
        assertThat(engine.networks()).hasSize(1);
        assertThat(provider.find(engine.name.substring(0, 8)).machines()).isEmpty();

        Machine lost = made.get(0).get(0);
        provider.destroy(lost);
        Machine successor = provider.create(orders).get(0);
        assertThat(successor).isNotEqualTo(lost);
        assertThat(successor.address()).isEqualTo(lost.address());
    }

    @Test
    void scriptsOwnStatusIsToldFromAContainerThatDied() throws IOException {
        Transport transport = machine(BARE).transport();
        for (int status : List.of(0, 1, 126, 137)) {
            Script script = new Script("echo out; printf 'a\\0b\\0' >&2; exit " + status);
            assertThat(Call.of(script).send(transport)).isEqualTo(new Call.Reply(status, "out\n", "a\0b\0"));
        }

        Call waiting = Call.of(new Script("touch /begun; sleep 600"));
        Future<Call.Reply> reply = Parallel.start(() -> waiting.send(transport));
        engine.root("until [ -e /begun ]; do sleep 0.1; done");
        docker("kill", engine.web());
        assertThatThrownBy(reply::get).hasCauseInstanceOf(IOException.class);
        assertThatThrownBy(() -> waiting.send(transport))
                .isInstanceOf(IOException.class)
                .hasMessageContaining("not running");
    }

    @Test
    void daemonThatIsAwayIsLostContact(@TempDir Path folder) {
        Container container = ((DockerMachine) machine(BARE)).container();
        Caller caller = new Caller(
                Map.of("PATH", System.getenv("PATH"), "DOCKER_HOST", "unix://" + folder.resolve("no.sock")), folder);
        assertThatThrownBy(() -> Call.of(new Script("true"))
                        .send(new DockerTransport(new Docker(caller), container, new Shells())))
                .isInstanceOf(IOException.class)
                .hasMessageContaining("no.sock");
    }

    @ParameterizedTest
    @ValueSource(strings = {"bash", "BusyBox"})
    void loopbackMeansTheContainers(String relay) throws IOException {
        Node node = new Node(machine(relay.equals("bash") ? BARE : engine.busyBoxImage()));
        try (ServerSocket here = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            int port = here.getLocalPort();
            assertThat(node.accepts(port)).isFalse();

            engine.root("mkdir /www; seq 200000 >/www/n; busybox httpd -h /www -p 127.0.0.1:" + port);
            try (Transport.Connection connection = node.connect(port)) {
                connection.output().write("GET /n HTTP/1.0\r\n\r\n".getBytes(UTF_8));
                assertThat(new String(connection.input().readAllBytes(), UTF_8))
                        .startsWith("HTTP/1.")
                        .endsWith("\n199999\n200000\n");
            }
            assertThat(node.accepts(port)).isTrue();

            String script = Script.named(DockerTransport.class, "relay")
                    .with(List.of("127.0.0.1", String.valueOf(port)))
                    .text();
            String slowly = "{ exec 9>/in; dd bs=1 count=1; sleep 1; dd bs=4096 count=1; } 2>/dev/null";
            assertThat(engine.root("mkfifo /in; sh -c " + Script.quote(script) + " </in | " + slowly))
                    .as("what a slow reader gets while the server is silent")
                    .isEqualTo(".+");
        }
        await().atMost(Duration.ofSeconds(30))
                .untilAsserted(
                        () -> assertThat(engine.root("busybox ps -o args").lines())
                                .noneMatch(line -> line.matches("(\\S+ )?dd .*")));
    }

    private Machine machine(String image) {
        return engine.provider(image, false).create(List.of(engine.order(1))).get(0);
    }
}
