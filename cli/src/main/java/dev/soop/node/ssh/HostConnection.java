package dev.soop.node.ssh;

import dev.soop.base.Failure;
import dev.soop.base.Parallel;
import dev.soop.node.Machine;
import dev.soop.node.Transport;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.Future;
import net.schmizz.sshj.connection.channel.OpenFailException;
import org.jspecify.annotations.Nullable;

/** The one connection to a host, made at the first use and again after a cut. */
final class HostConnection {
    @FunctionalInterface
    private interface Opening<T> {
        T on(SshConnection connection) throws IOException;
    }

    private final Login login;
    private final @Nullable HostConnection jump;
    private final SshConnector connector;
    private final Duration timeout;
    private @Nullable SshConnection connection;
    private @Nullable Future<SshConnection> connecting;
    private boolean closed;

    HostConnection(Login login, @Nullable HostConnection jump, SshConnector connector, Duration timeout) {
        this.login = login;
        this.jump = jump;
        this.connector = connector;
        this.timeout = timeout;
    }

    Login login() {
        return login;
    }

    /** Waits its turn where the host is at its limit of sessions, which it does not tell beforehand. */
    SshChannel run(String command, Runnable makeRoom) throws IOException {
        Instant deadline = Instant.now().plus(timeout.multipliedBy(6));
        for (long pause = 5; ; pause = Math.min(2 * pause, 200)) {
            try {
                // Longer than a silent connection lives, so that one is replaced.
                return open(live -> SshChannel.run(live, command, timeout.multipliedBy(2)));
            } catch (OpenFailException e) {
                if (Instant.now().isAfter(deadline)) {
                    throw new SshException(
                            SshException.Kind.FORBIDDEN,
                            login.endpoint() + " opens no further session. Raise MaxSessions in its sshd_config.",
                            e);
                }
                makeRoom.run();
                Parallel.pause(Duration.ofMillis(pause));
            }
        }
    }

    Transport.Connection forward(String host, int port) throws IOException {
        try {
            return open(live -> SshChannel.forward(live, host, port, timeout));
        } catch (OpenFailException e) {
            if (e.getReason() == OpenFailException.Reason.ADMINISTRATIVELY_PROHIBITED) {
                throw new SshException(
                        SshException.Kind.FORBIDDEN,
                        "%s does not forward to %s. Allow it with AllowTcpForwarding, PermitOpen and DisableForwarding in its sshd_config, and see that the key has no restrict, no-port-forwarding or permitopen in authorized_keys."
                                .formatted(login.endpoint(), Machine.endpoint(host, port)),
                        e);
            }
            throw new IOException(Failure.describe(e), e);
        }
    }

    /** A cut often shows only at the next use. Nothing has run by then, so it is safe to try again. */
    private <T> T open(Opening<T> opening) throws IOException {
        SshConnection first = connection();
        try {
            return opening.on(first);
        } catch (IOException e) {
            if (first.ending().isEmpty()) {
                throw e;
            }
            return opening.on(connection());
        }
    }

    /** All who need the connection meanwhile share one attempt, and its failure. */
    private SshConnection connection() throws IOException {
        Future<SshConnection> attempt;
        synchronized (this) {
            if (closed) {
                throw new IOException("the connection is closed");
            } else if (connection != null && connection.ending().isEmpty()) {
                return connection;
            } else if (connecting == null || connecting.isDone()) {
                connecting = Parallel.start(() -> keep(connector.connect(login, jump)));
            }
            attempt = connecting;
        }
        return Deadline.await(attempt);
    }

    private synchronized SshConnection keep(SshConnection fresh) {
        connection = fresh;
        if (closed) {
            close();
        }
        return fresh;
    }

    synchronized void close() {
        closed = true;
        if (connection != null) {
            connection.cut("the connection is closed");
        }
    }
}
