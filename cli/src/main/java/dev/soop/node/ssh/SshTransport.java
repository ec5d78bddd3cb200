package dev.soop.node.ssh;

import dev.soop.node.Approach;
import dev.soop.node.Shells;
import dev.soop.node.Transport;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reaches a node through its host's one SSH connection. */
public final class SshTransport implements Transport {
    private final HostConnection host;
    private final boolean sudo;
    private final OpenSshCommand openSsh;
    private final Shells shells = new Shells();
    private volatile @Nullable String address;

    SshTransport(HostConnection host, boolean sudo, OpenSshCommand openSsh) {
        this.host = host;
        this.sudo = sudo && !host.login().user().equals("root");
        this.openSsh = openSsh;
    }

    public Login login() {
        return host.login();
    }

    /** The host's own address that connections arrive at, also behind NAT. Known once a script has answered. */
    public Optional<String> address() {
        return Optional.ofNullable(address);
    }

    @Override
    public Session open() throws IOException {
        return SshSession.start(host, sudo, seen -> address = seen, shells::closeIdle);
    }

    @Override
    public Optional<Shells> shells() {
        return Optional.of(shells);
    }

    @Override
    public Connection connect(String to, int port) throws IOException {
        return host.forward(to, port);
    }

    @Override
    public Approach approach() {
        return new Approach.OverSsh(login());
    }

    @Override
    public List<String> terminal(String script, boolean tty) {
        return openSsh.commandLine(host.login(), SshSession.encoded(script, sudo), tty);
    }
}
