package dev.soop.node.ssh;

import dev.soop.base.Caller;
import dev.soop.base.Failure;
import dev.soop.base.Parallel;
import dev.soop.node.Operator;
import dev.soop.node.Transport;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.security.PublicKey;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadLocalRandom;
import net.schmizz.sshj.Config;
import net.schmizz.sshj.transport.verification.HostKeyVerifier;
import org.jspecify.annotations.Nullable;

/** Makes connections: reaches the host, checks its key, and logs in. */
final class SshConnector {
    /** From ten logins at once, sshd drops some at random (MaxStartups). */
    private static final int LOGINS_AT_ONCE = 6;

    private static final int TRIES = 4;

    private final Caller caller;
    private final Duration timeout;
    private final Config config;
    private final HostKeyCheck hostKeyCheck;
    private final Keyring keyring;
    private final Map<String, Semaphore> logins = new ConcurrentHashMap<>();

    SshConnector(Caller caller, Operator operator, Duration timeout) {
        this.caller = caller;
        this.timeout = timeout;
        this.config = SshAlgorithms.config(timeout);
        this.hostKeyCheck = new HostKeyCheck(operator);
        this.keyring = new Keyring(caller, operator, timeout);
    }

    Keyring keyring() {
        return keyring;
    }

    SshConnection connect(Login login, @Nullable HostConnection jump) throws IOException {
        Semaphore gate = logins.computeIfAbsent(login.endpoint(), any -> new Semaphore(LOGINS_AT_ONCE));
        gate.acquireUninterruptibly();
        try {
            for (int tries = 1; ; tries++) {
                try {
                    return attempt(login, jump);
                } catch (Dropped e) {
                    if (tries == TRIES) {
                        throw e;
                    }
                    Parallel.pause(Duration.ofMillis(
                            tries * ThreadLocalRandom.current().nextLong(100, 300)));
                }
            }
        } catch (SshException e) {
            throw e;
        } catch (IOException e) {
            String way = jump == null ? "" : " through " + jump.login().endpoint();
            throw new SshException(
                    SshException.Kind.UNREACHABLE,
                    "%s is unreachable%s: %s".formatted(login.endpoint(), way, Failure.describe(e)),
                    e);
        } finally {
            gate.release();
        }
    }

    private SshConnection attempt(Login login, @Nullable HostConnection jump) throws IOException {
        Verifier verifier = new Verifier(login, hostKeyCheck.types(login));
        String command = login.proxyCommand();
        LocalProgram proxy =
                command == null ? null : LocalProgram.start(caller, List.of("/bin/sh", "-c", "exec " + command));
        SshConnection connection = new SshConnection(
                config,
                proxy != null
                        ? new Transport.Connection(proxy.output(), proxy.input(), proxy)
                        : jump != null ? jump.forward(login.host(), login.port()) : socket(login));
        connection.client().addHostKeyVerifier(verifier);
        try {
            exchangeKeys(connection, verifier, proxy);
            logIn(connection, login);
            connection.watch(timeout);
            return connection;
        } catch (IOException | RuntimeException e) {
            connection.cut("the login failed");
            throw e;
        }
    }

    private void exchangeKeys(SshConnection connection, Verifier verifier, @Nullable LocalProgram proxy)
            throws IOException {
        try {
            connection.exchangeKeys(timeout);
        } catch (IOException e) {
            String reason = Failure.describe(e);
            if (verifier.refusal != null) {
                throw verifier.refusal;
            } else if (reason.contains("Unable to reach a settlement")) {
                throw new SshException(
                        SshException.Kind.FORBIDDEN,
                        verifier.login.endpoint() + " and soop have no algorithm in common. " + reason,
                        e);
            } else if (proxy != null) {
                proxy.close();
                throw new IOException(
                        "its ProxyCommand failed: " + proxy.complaint().orElse(reason), e);
            }
            throw e instanceof SocketTimeoutException ? e : new Dropped(reason, e);
        }
    }

    private void logIn(SshConnection connection, Login login) throws IOException {
        long began = System.nanoTime();
        try {
            new KeyAuthentication(connection, login, keyring).run();
        } catch (IOException e) {
            // A host does not wait for ever while a passphrase is typed.
            boolean waited = System.nanoTime() - began > timeout.toNanos();
            throw waited && connection.ending().isPresent() && !(e instanceof SshException)
                    ? new Dropped(connection.ending().get(), e)
                    : e;
        }
    }

    private Transport.Connection socket(Login login) throws IOException {
        InetAddress[] addresses = Deadline.within(timeout, () -> InetAddress.getAllByName(login.host()));
        IOException failure = new UnknownHostException(login.host());
        for (InetAddress address : addresses) {
            Socket socket = new Socket(Proxy.NO_PROXY);
            try {
                socket.setTcpNoDelay(true);
                socket.connect(new InetSocketAddress(address, login.port()), (int)
                        Math.max(1, timeout.toMillis() / addresses.length));
                return new Transport.Connection(socket.getInputStream(), socket.getOutputStream(), socket);
            } catch (IOException e) {
                socket.close();
                failure = e instanceof SocketTimeoutException ? new IOException(Deadline.missed(timeout), e) : e;
            }
        }
        throw failure;
    }

    /** The host hung up, and may well not do so again. */
    private static final class Dropped extends IOException {
        private static final long serialVersionUID = 1L;

        Dropped(String reason, IOException cause) {
            super(reason, cause);
        }
    }

    private final class Verifier implements HostKeyVerifier {
        private final Login login;
        private final List<String> types;
        private volatile @Nullable IOException refusal;

        Verifier(Login login, List<String> types) {
            this.login = login;
            this.types = types;
        }

        @Override
        public boolean verify(String host, int port, PublicKey key) {
            try {
                hostKeyCheck.verify(login, SshKey.of(key));
                return true;
            } catch (IOException e) {
                refusal = e;
                return false;
            }
        }

        @Override
        public List<String> findExistingAlgorithms(String host, int port) {
            return types;
        }
    }
}
