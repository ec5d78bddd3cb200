package dev.soop.node.ssh;

import static dev.soop.node.ssh.SshUser.refusal;
import static dev.soop.node.ssh.SshUser.run;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.soop.base.Parallel;
import dev.soop.base.Sha256;
import dev.soop.definition.ProviderSettings;
import dev.soop.e2e.Relay;
import dev.soop.e2e.SshHosts;
import dev.soop.node.Call;
import dev.soop.node.Script;
import dev.soop.node.Shells;
import dev.soop.node.Transport;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(180)
class TransportIT {
    @RegisterExtension
    static final SshHosts HOSTS = new SshHosts(SshHosts.BARE, 1);

    @RegisterExtension
    final SshUser user = new SshUser(HOSTS);

    private final SshHosts.Host host = HOSTS.get(0);

    @Test
    void scriptsRunAsRootOnlyWithSudoAndKnowTheHostsAddress() throws IOException {
        SshTransport transport = user.reach(host);
        assertThat(Call.of(new Script("id -un; pwd; echo oh >&2; exit 255")).send(transport))
                .isEqualTo(new Call.Reply(255, "root\n/\n", "oh\n"));
        assertThat(transport.address()).contains(host.address());
        assertThat(Call.of(new Script("kill -TERM $$")).send(transport).status())
                .isEqualTo(143);
        assertThat(run(user.reach(host, "user: deploy, sudo: false"), "id -un")).isEqualTo("deploy");
    }

    @Test
    void sudoThatWantsAPasswordOrIsMissingIsNamedAndRootNeedsNone() throws IOException {
        HOSTS.sh(host, "echo 'deploy ALL=(ALL) ALL' >/etc/sudoers.d/deploy");
        assertThat(refusal(user.reach(host), SshException.Kind.NO_SUDO)).contains("no sudo", "a password is required");
        HOSTS.sh(host, "mv /usr/bin/sudo /usr/bin/gone");
        try {
            assertThat(refusal(user.reach(host), SshException.Kind.NO_SUDO)).contains("not found");
            assertThat(run(user.reach(host, "user: root"), "id -un")).isEqualTo("root");
        } finally {
            HOSTS.sh(host, "mv /usr/bin/gone /usr/bin/sudo");
        }
    }

    @Test
    void loginThatRunsNoCommandsIsNotTakenForAScriptThatPassed() throws IOException {
        HOSTS.sshd(host, "ForceCommand echo Please log in as ubuntu");
        assertThat(refusal(user.reach(host), SshException.Kind.FORBIDDEN)).contains("Please log in as ubuntu");
    }

    @Test
    void bytesComeBackUnchangedPastChatterAndNewSessionKeys() throws IOException {
        HOSTS.sshd(host, "Banner /etc/issue", "RekeyLimit 1M");
        HOSTS.sh(
                host,
                "printf '%s\\n' 'echo welcome; printf \"no end\"; printf oops >&2; trap \"echo bye\" EXIT; set -x' >~deploy/.bashrc");
        byte[] sent = new byte[6_000_000];
        new Random(1).nextBytes(sent);
        ByteArrayOutputStream output = new ByteArrayOutputStream();
        ByteArrayOutputStream errors = new ByteArrayOutputStream();

        int status = new Call(new Script("cat"), out -> out.write(sent), Call.USUAL_PATIENCE)
                .send(user.reach(host), output, errors);

        assertThat(status).isZero();
        assertThat(Sha256.of(output.toByteArray())).isEqualTo(Sha256.of(sent));
        assertThat(errors.toString(UTF_8)).isEmpty();
    }

    @Test
    void manyThreadsShareOneConnectionWithinTheHostsSessionLimit() throws IOException {
        HOSTS.sshd(host, "MaxSessions 2");
        List<Integer> numbers = IntStream.range(0, 24).boxed().toList();
        SshTransport transport = user.reach(host, "user: deploy, sudo: false");

        List<String> replies = Parallel.map(numbers, number -> run(transport, "echo " + number + " $SSH_CONNECTION"));

        assertThat(replies).map(reply -> Integer.valueOf(reply.split(" ")[0])).isEqualTo(numbers);
        assertThat(replies.stream().map(reply -> reply.split(" ", 2)[1]).distinct())
                .hasSize(1);
    }

    @Test
    void sessionsThatEndEarlyLeaveTheConnectionToTheOthers() throws IOException {
        SshTransport transport = user.reach(host, "user: deploy, sudo: false");
        String connection = run(transport, "echo $SSH_CONNECTION");

        Call unread =
                new Call(new Script("sleep 0.5; exit 7"), out -> out.write(new byte[20_000_000]), Call.USUAL_PATIENCE);
        assertThat(unread.send(transport).status()).isEqualTo(7);
        try (Transport.Session endless = started(transport, "yes")) {
            assertThat(endless.output().readNBytes(100_000)).hasSize(100_000);
        }

        assertThat(run(transport, "echo $SSH_CONNECTION")).isEqualTo(connection);
    }

    @Test
    void cutIsAnErrorForWhatRunsAndTheNextUseConnectsAgain() throws IOException {
        SshTransport transport = user.reach(host);
        try (Transport.Session session = started(transport, "echo; sleep 100")) {
            assertThat(session.output().read()).isEqualTo('\n');
            HOSTS.cut(host);
            assertThatThrownBy(session.output()::read).isInstanceOf(IOException.class);
            assertThatThrownBy(session::exitStatus).isInstanceOf(IOException.class);
        }
        assertThat(run(transport, "echo again")).isEqualTo("again");

        HOSTS.kill(host);
        assertThat(refusal(transport, SshException.Kind.UNREACHABLE)).contains(host + " is unreachable");
        HOSTS.restart(host);
        assertThat(run(transport, "echo back")).isEqualTo("back");
    }

    @Test
    void silenceIsNoticedEvenDuringAnUploadButAQuietCommandMayTakeLong() throws IOException {
        user.acceptsNew = true;
        run(user.reach(host), "true"); // The first connection of a JVM is too slow for a short timeout.
        Relay relay = user.closing(new Relay("127.0.0.1", host));
        SshTransport transport = user.reach("127.0.0.1:" + relay.port(), "user: deploy, timeout: 3s");
        assertThat(run(transport, "sleep 6; echo done")).isEqualTo("done");
        assertThat(relay.connections()).isOne();

        Call.Payload endless = out -> {
            relay.freeze();
            while (true) {
                out.write(new byte[1 << 16]);
            }
        };
        assertThatThrownBy(() -> new Call(new Script("cat >/dev/null"), endless, Duration.ofHours(1)).send(transport))
                .isInstanceOf(IOException.class)
                .hasMessage("no answer within 3s");

        assertThat(run(transport, "echo again")).isEqualTo("again");
        relay.freeze();
        assertThat(run(transport, "echo unnoticed")).isEqualTo("unnoticed");
    }

    @Test
    void keptShellOnAConnectionThatWentSilentIsReplaced() throws IOException {
        user.acceptsNew = true;
        run(user.reach(host), "true"); // The first connection of a JVM is too slow for a short timeout.
        Relay relay = user.closing(new Relay("127.0.0.1", host));
        SshTransport transport = user.reach("127.0.0.1:" + relay.port(), "user: deploy, timeout: 3s");
        Script shell = new Script("echo $$");
        Call.Reply first = Shells.ask(transport, shell, Call.USUAL_PATIENCE);
        assertThat(Shells.ask(transport, shell, Call.USUAL_PATIENCE)).isEqualTo(first);

        relay.freeze();
        Parallel.pause(Duration.ofMillis(500)); // A shell that has only just answered is trusted.

        assertThat(Shells.ask(transport, shell, Call.USUAL_PATIENCE).output())
                .matches("\\d+\n")
                .isNotEqualTo(first.output());
        assertThat(relay.connections()).isEqualTo(2);
    }

    @Test
    void hostThatNeverGreetsTimesOutAndOneThatIsBusyIsTriedAgain() throws IOException {
        ServerSocket mute = user.closing(new ServerSocket(0, 1, InetAddress.getLoopbackAddress()));
        assertThat(refusal(
                        user.reach("127.0.0.1:" + mute.getLocalPort(), "timeout: 500ms"),
                        SshException.Kind.UNREACHABLE))
                .endsWith("is unreachable: no answer within 500ms");

        user.acceptsNew = true;
        Relay relay = user.closing(new Relay("127.0.0.1", host));
        relay.drop(2);
        assertThat(run(user.reach("127.0.0.1:" + relay.port()), "echo in")).isEqualTo("in");
    }

    @Test
    void privatePortsAreReachedAndEachDirectionEndsByItself() throws IOException {
        SshTransport transport = user.reach(host);
        assertThatThrownBy(() -> transport.connect("127.0.0.1", 7000)).hasMessageContaining("Connection refused");
        HOSTS.sh(host, "busybox nc -ll -p 7000 -e wc -c >/dev/null 2>&1 &");

        await().atMost(Duration.ofMinutes(1)).ignoreExceptions().untilAsserted(() -> {
            try (Transport.Connection connection = transport.connect("127.0.0.1", 7000)) {
                connection.output().write(new byte[5]);
                connection.output().close();
                assertThat(connection.input()).hasContent("5");
            }
        });

        HOSTS.sshd(host, "AllowTcpForwarding no");
        assertThatThrownBy(() -> user.reach(host).connect("127.0.0.1", 7000))
                .hasMessageContaining("AllowTcpForwarding");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Ciphers aes256-gcm@openssh.com\nKexAlgorithms ecdh-sha2-nistp384",
                "Ciphers aes256-ctr\nMACs hmac-sha2-512\nKexAlgorithms diffie-hellman-group14-sha256"
            })
    void hardenedHostsAreServedWithoutBouncyCastle(String limits) throws IOException {
        HOSTS.sshd(host, limits);
        assertThat(run(user.reach(host), "echo in")).isEqualTo("in");
        assertThat(java.security.Security.getProvider("BC")).isNull();
    }

    @Test
    void hostWithNoCipherInCommonIsNotCalledUnreachable() throws IOException {
        HOSTS.sshd(host, "Ciphers 3des-cbc");
        assertThat(refusal(user.reach(host), SshException.Kind.FORBIDDEN)).contains("3des-cbc");
    }

    @Test
    void closingEndsEveryThreadAndConnection() throws IOException {
        Set<Thread> before = Thread.getAllStackTraces().keySet();
        ProviderSettings.Ssh pool = user.pool("hosts: deploy@" + host);
        try (Ssh ssh = new Ssh(user.caller(), pool.ssh(), user)) {
            run(
                    ssh.transport(ssh.resolve(
                            pool.hosts().get(0).destination(),
                            pool.hosts().get(0).access())),
                    "true");
            assertThat(threadsSince(before)).isNotEmpty().allMatch(Thread::isDaemon);
        }
        await().atMost(Duration.ofMinutes(1))
                .pollInSameThread()
                .until(() -> threadsSince(before).isEmpty());
    }

    private static List<Thread> threadsSince(Set<Thread> before) {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> !before.contains(thread))
                .toList();
    }

    private static Transport.Session started(Transport transport, String script) throws IOException {
        Transport.Session session = transport.open();
        session.input().write((script + "\n").getBytes(UTF_8));
        return session;
    }
}
