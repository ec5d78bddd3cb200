package dev.soop.node.ssh;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.base.Caller;
import dev.soop.base.Secret;
import dev.soop.definition.PoolHost;
import dev.soop.definition.ProviderSettings;
import dev.soop.definition.Workspace;
import dev.soop.e2e.Sandbox;
import dev.soop.e2e.SshHosts;
import dev.soop.node.Call;
import dev.soop.node.Operator;
import dev.soop.node.Script;
import dev.soop.node.Transport;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Someone whose key and known_hosts are set up for the rig, and who connects without the rest of soop. */
public final class SshUser implements Operator, BeforeEachCallback, AfterEachCallback {
    public final Sandbox sandbox = new Sandbox();
    final Deque<String> answers = new ArrayDeque<>();
    final List<String> questions = new CopyOnWriteArrayList<>();
    final List<String> warnings = new CopyOnWriteArrayList<>();
    boolean acceptsNew;

    private final SshHosts hosts;
    private final Deque<AutoCloseable> open = new java.util.concurrent.ConcurrentLinkedDeque<>();

    public SshUser(SshHosts hosts) {
        this.hosts = hosts;
    }

    @Override
    public void beforeEach(ExtensionContext context) throws IOException {
        sandbox.beforeEach(context);
        sandbox.variables.put(
                "HOME", sandbox.folder().resolve("Ada's 100% home").toString());
        hosts.install(sandbox);
        sandbox.write("domains/none.yaml", "{environment: hosts, services: {}}");
    }

    @Override
    public void afterEach(ExtensionContext context) throws Exception {
        while (!open.isEmpty()) {
            open.pop().close();
        }
        sandbox.afterEach(context);
    }

    @Override
    public boolean acceptsNewHostKeys() {
        return acceptsNew;
    }

    @Override
    public Optional<Secret> askSecret(String question) {
        questions.add(question);
        return Optional.ofNullable(answers.poll()).map(Secret::new);
    }

    @Override
    public void warn(String message) {
        warnings.add(message);
    }

    public Caller caller() {
        return new Caller(Map.copyOf(sandbox.variables), sandbox.workspace());
    }

    public <T extends AutoCloseable> T closing(T resource) {
        open.push(resource);
        return resource;
    }

    /** Reads the keys of an environment. */
    public ProviderSettings.Ssh pool(String keys) {
        sandbox.write("environments/hosts.yaml", "{provider: ssh, " + keys + "}");
        return (ProviderSettings.Ssh) Workspace.find(caller(), sandbox.workspace())
                .environment("hosts")
                .provider();
    }

    /** The hosts' transports in a run of their own. */
    List<SshTransport> reachAll(String hostList, String sshKeys) throws IOException {
        ProviderSettings.Ssh pool = pool("hosts: " + hostList + ", ssh: {" + sshKeys + "}");
        Ssh ssh = closing(new Ssh(caller(), pool.ssh(), this));
        List<SshTransport> transports = new ArrayList<>();
        for (PoolHost host : pool.hosts()) {
            transports.add(ssh.transport(ssh.resolve(host.destination(), host.access())));
        }
        return transports;
    }

    SshTransport reach(Object host, String sshKeys) throws IOException {
        return reachAll("['" + host + "']", sshKeys).get(0);
    }

    SshTransport reach(Object host) throws IOException {
        return reach(host, "user: deploy");
    }

    Path file(String name) {
        return caller().home().resolve(".ssh").resolve(name);
    }

    void write(String name, String text) throws IOException {
        Files.writeString(file(name), text);
    }

    /** Runs a program to its successful end, with this user's variables. */
    String program(List<String> line) throws Exception {
        try (LocalProgram program = LocalProgram.start(caller(), line)) {
            program.input().close();
            return Deadline.within(Duration.ofMinutes(2), program::result).strip();
        }
    }

    static String run(Transport transport, String script) {
        Call.Reply reply = Sandbox.unchecked(() -> Call.of(new Script(script)).send(transport));
        assertThat(reply.status()).as(reply.errors()).isZero();
        return reply.output().strip();
    }

    /** Expects the host to be out of use for this reason, and returns the message. */
    static String refusal(Transport transport, SshException.Kind kind) {
        Throwable error = org.assertj.core.api.Assertions.catchThrowable(() -> run(transport, "true"));
        assertThat(error).isNotNull();
        SshException refusal = SshException.in(error).orElseThrow(() -> new AssertionError(error));
        assertThat(refusal.kind()).as(refusal.getMessage()).isEqualTo(kind);
        return refusal.getMessage();
    }
}
