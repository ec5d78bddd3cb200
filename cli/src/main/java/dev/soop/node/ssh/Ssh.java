package dev.soop.node.ssh;

import dev.soop.base.Caller;
import dev.soop.base.Failure;
import dev.soop.definition.SshAddress;
import dev.soop.definition.SshSettings;
import dev.soop.node.Operator;
import java.io.IOException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** All SSH connections of one run: one to each host, and one to a jump host however many lie behind it. */
public final class Ssh implements AutoCloseable {
    private final SshSettings settings;
    private final LoginResolver logins;
    private final SshConnector connector;
    private final OpenSshCommand openSsh;
    private final Map<Login, HostConnection> hosts = new HashMap<>();
    private final Map<Login, SshTransport> transports = new HashMap<>();

    public Ssh(Caller caller, SshSettings settings, Operator operator) {
        this.settings = settings;
        this.logins = new LoginResolver(caller, settings, new SshConfig(caller, settings, operator));
        this.connector = new SshConnector(caller, operator, settings.timeout());
        this.openSsh = new OpenSshCommand(settings.timeout());
    }

    /** Applies the host's own settings, then the environment's, then the user's ssh config. */
    public Login resolve(SshAddress address, SshSettings.Access own) throws SshException {
        return logins.resolve(address, own);
    }

    /** The public half of the first key that this login would offer, for a host that is yet to be made. */
    public Optional<SshKey> firstKey(Login login, Consumer<String> problems) {
        for (Identity identity : connector.keyring().identities(login.keys(), problems)) {
            try {
                if (!identity.key().type().contains("-cert-")) {
                    return Optional.of(identity.key());
                }
            } catch (IOException e) {
                problems.accept(identity.name() + " " + Failure.describe(e));
            }
        }
        return Optional.empty();
    }

    /** It connects at its first use. */
    public synchronized SshTransport transport(Login login) {
        return transports.computeIfAbsent(login, absent -> new SshTransport(host(login), settings.sudo(), openSsh));
    }

    private synchronized HostConnection host(Login login) {
        HostConnection host = hosts.get(login);
        if (host == null) {
            host = new HostConnection(
                    login, login.jump() == null ? null : host(login.jump()), connector, settings.timeout());
            hosts.put(login, host);
        }
        return host;
    }

    /** Jump hosts go first, so that nothing waits to say goodbye through one that is stuck. */
    @Override
    public synchronized void close() {
        hosts.values().stream()
                .sorted(Comparator.comparingInt(host -> host.login().hops()))
                .forEach(HostConnection::close);
        openSsh.close();
    }
}
