package dev.soop.node.ssh;

import static dev.soop.node.ssh.SshUser.refusal;
import static dev.soop.node.ssh.SshUser.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.soop.base.Parallel;
import dev.soop.e2e.Rigs;
import dev.soop.e2e.SshHosts;
import dev.soop.node.Script;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The keys are OpenSSH's own make, and the agent is its ssh-agent. */
@Timeout(180)
class LoginIT {
    private static final String PHRASE = "pässword 1";

    @RegisterExtension
    static final SshHosts HOSTS = new SshHosts(SshHosts.BARE, 1);

    @RegisterExtension
    final SshUser user = new SshUser(HOSTS);

    private final SshHosts.Host host = HOSTS.get(0);

    @BeforeEach
    void withoutTheRigsKey() throws IOException {
        Files.delete(user.file("id_ed25519"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "-t ed25519",
                "-t ecdsa -b 256",
                "-t ecdsa -b 521",
                "-t rsa -b 2048",
                "-t ed25519 -Z aes256-gcm@openssh.com",
                "-t rsa -b 2048 -m PEM",
                "-t ecdsa -b 384 -m PEM",
                "-t rsa -b 2048 -m PKCS8",
                "-t ecdsa -m PKCS8"
            })
    void everyKindOfKeyWorksWithAndWithoutAPassphrase(String options) throws IOException {
        String phrase = options.contains("PKCS8") ? "password 1" : PHRASE;
        authorize(key("plain", "", options), key("locked", phrase, options));
        Files.delete(user.file("plain.pub"));
        Files.delete(user.file("locked.pub"));
        user.sandbox.variables.put("SOOP_SSH_PASSPHRASE", phrase);

        for (String name : List.of("plain", "locked")) {
            assertThat(run(user.reach(host, "user: deploy, key: ~/.ssh/" + name), "echo in"))
                    .isEqualTo("in");
        }
        assertThat(user.questions).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"-t ecdsa -m PKCS8", "-t ecdsa -Z chacha20-poly1305@openssh.com"})
    void encryptionThatSoopCannotOpenIsNotBlamedOnThePassphrase(String options) throws IOException {
        authorize(key("id_ecdsa", PHRASE, options));
        user.sandbox.variables.put("SOOP_SSH_PASSPHRASE", PHRASE);
        assertThat(refusal(user.reach(host), SshException.Kind.KEY_REFUSED)).contains("convert it with ssh-keygen -p");
    }

    @Test
    void passphraseIsAskedOnceForAllHostsAndOnlyForAKeyThatIsWanted() throws IOException {
        key("id_ecdsa", "never asked for", "-t ecdsa");
        authorize(key("id_ed25519", PHRASE, "-t ed25519"));
        user.answers.addAll(List.of("a slip", PHRASE));

        List<SshTransport> both = user.reachAll("[deploy@" + host + ", root@" + host + "]", "");

        assertThat(Parallel.map(both, transport -> run(transport, "echo in"))).containsExactly("in", "in");
        assertThat(user.questions).hasSize(2).allMatch(question -> question.contains("id_ed25519"));
    }

    @Test
    void lockedKeySaysHowToOpenItAndNeverShowsThePassphrase() throws IOException {
        authorize(key("id_ed25519", PHRASE, "-t ed25519"));
        assertThat(refusal(user.reach(host), SshException.Kind.KEY_REFUSED)).contains("id_ed25519 needs a passphrase");

        user.sandbox.variables.put("SOOP_SSH_PASSPHRASE", "a slip");
        assertThat(refusal(user.reach(host), SshException.Kind.KEY_REFUSED))
                .contains("does not open with SOOP_SSH_PASSPHRASE")
                .doesNotContain("a slip");
    }

    @Test
    void refusalListsWhatWasTried() throws IOException {
        assertThat(refusal(user.reach(host), SshException.Kind.KEY_REFUSED))
                .startsWith("no key to log in as deploy@" + host);

        key("id_ed25519", "", "-t ed25519");
        user.write("id_rsa", "not a key");
        user.sandbox.variables.put("SSH_AUTH_SOCK", user.file("gone").toString());
        assertThat(refusal(user.reach(host), SshException.Kind.KEY_REFUSED))
                .contains("key refused", "id_ed25519 was refused", "id_rsa is no private key", "gone cannot be asked");
        assertThatThrownBy(() -> user.reach(host, "key: missing")).hasMessageContaining("missing does not exist");
    }

    @Test
    void agentSignsWithEachKindOfKey() throws Exception {
        startAgent();
        List<String> keys = new ArrayList<>();
        for (String type : List.of("rsa", "ecdsa", "ed25519")) {
            keys.add(key(type, "", type.equals("rsa") ? "-t rsa -b 2048" : "-t " + type));
            user.program(List.of("ssh-add", user.file(type).toString()));
            Files.delete(user.file(type));
        }
        for (String key : keys) {
            authorize(key);
            assertThat(run(user.reach(host), "echo in")).isEqualTo("in");
        }
    }

    @Test
    void namedKeyGoesBeforeTheAgentsOthersOnAHostThatAllowsFewTries() throws Exception {
        startAgent();
        HOSTS.sshd(host, "MaxAuthTries 2");
        for (String name : List.of("a", "b", "c")) {
            authorize(key(name, "", "-t ed25519"));
            user.program(List.of("ssh-add", user.file(name).toString()));
        }
        user.program(List.of(
                "ssh-keygen", "-p", "-P", "", "-N", PHRASE, "-f", user.file("c").toString()));

        assertThat(refusal(user.reach(host), SshException.Kind.KEY_REFUSED)).contains("no more tries");
        assertThat(run(user.reach(host, "user: deploy, key: ~/.ssh/c"), "echo in"))
                .isEqualTo("in");
        user.write(
                "config", "IdentityFile ~/.ssh/c.pub\nIdentityAgent " + user.sandbox.variables.remove("SSH_AUTH_SOCK"));
        assertThat(run(user.reach(host), "echo in")).isEqualTo("in");
        assertThat(user.questions).isEmpty();
    }

    @Test
    void certificateBesideAKeyIsOffered() throws Exception {
        String authority = key("ca", "", "-t ed25519");
        key("id_rsa", "", "-t rsa -b 2048");
        user.program(List.of(
                "ssh-keygen",
                "-s",
                user.file("ca").toString(),
                "-I",
                "test",
                "-n",
                "deploy",
                user.file("id_rsa.pub").toString()));
        authorize("cert-authority " + authority);

        assertThat(run(user.reach(host), "echo in")).isEqualTo("in");
    }

    @Test
    void secondFactorIsNamed() throws IOException {
        authorize(key("id_ed25519", "", "-t ed25519"));
        HOSTS.sshd(host, "AuthenticationMethods publickey,password");
        assertThat(refusal(user.reach(host), SshException.Kind.KEY_REFUSED)).contains("second factor");
    }

    private String key(String name, String passphrase, String options) {
        return SshHosts.keygen(
                user.file(name),
                Stream.concat(Stream.of("-a", "1", "-N", passphrase), Stream.of(options.split(" ")))
                        .toArray(String[]::new));
    }

    private void authorize(String... keys) {
        HOSTS.sh(
                host,
                "printf '%s\\n' " + Script.words(List.of(keys))
                        + " | tee ~deploy/.ssh/authorized_keys ~root/.ssh/authorized_keys");
    }

    private void startAgent() throws IOException {
        Path socket = user.sandbox.folder().resolve("agent");
        user.closing(LocalProgram.start(
                user.caller(), List.of(Rigs.program("ssh-agent").toString(), "-D", "-a", socket.toString())));
        await().atMost(Duration.ofMinutes(1)).until(() -> Files.exists(socket));
        user.sandbox.variables.put("SSH_AUTH_SOCK", socket.toString());
    }
}
