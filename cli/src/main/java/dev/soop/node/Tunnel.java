package dev.soop.node;

import dev.soop.base.Failure;
import dev.soop.base.Io;
import dev.soop.base.Parallel;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** A port on this machine's loopback that leads to a port of a node, private ones too. */
public final class Tunnel implements AutoCloseable {
    private final ServerSocket listener;
    private final Node node;
    private final int port;
    private final Set<Closeable> open = ConcurrentHashMap.newKeySet();
    private volatile @Nullable String refusal;

    private Tunnel(ServerSocket listener, Node node, int port) {
        this.listener = listener;
        this.node = node;
        this.port = port;
    }

    /** @param localPort 0 for any free one */
    public static Tunnel open(Node node, int port, int localPort) {
        // A host that forwards nothing fails here, and not as a closed connection at each use.
        node.accepts(port);
        return Io.get("cannot listen on local port " + localPort, () -> {
            Tunnel tunnel = new Tunnel(new ServerSocket(localPort, 50, InetAddress.getLoopbackAddress()), node, port);
            Parallel.daemon(tunnel::accept).start();
            return tunnel;
        });
    }

    public InetSocketAddress endpoint() {
        return new InetSocketAddress(listener.getInetAddress(), listener.getLocalPort());
    }

    /** Why the far end could not be reached, which a client sees only as a closed connection. */
    public Optional<String> refusal() {
        return Optional.ofNullable(refusal);
    }

    private void accept() {
        try {
            while (true) {
                Socket client = listener.accept();
                open.add(client);
                Parallel.daemon(() -> relay(client)).start();
            }
        } catch (IOException e) {
            close();
        }
    }

    private void relay(Socket client) {
        Transport.Connection far = null;
        try {
            client.setTcpNoDelay(true);
            far = node.connect(port);
            open.add(far);
            OutputStream upstream = far.output();
            Future<?> sending = Parallel.start(() -> {
                try (upstream) {
                    return copy(client.getInputStream(), upstream);
                }
            });
            copy(far.input(), client.getOutputStream());
            sending.cancel(false);
        } catch (IOException | Failure e) {
            if (far == null) {
                refusal = Failure.describe(e);
            }
        } finally {
            drop(client);
            if (far != null) {
                drop(far);
            }
        }
    }

    private static long copy(InputStream from, OutputStream to) throws IOException {
        byte[] buffer = new byte[1 << 14];
        long total = 0;
        for (int read = from.read(buffer); read >= 0; read = from.read(buffer)) {
            to.write(buffer, 0, read);
            to.flush();
            total += read;
        }
        return total;
    }

    private void drop(Closeable end) {
        open.remove(end);
        try {
            end.close();
        } catch (IOException e) {
            // It is broken already, and nothing more will be sent.
        }
    }

    @Override
    public void close() {
        drop(listener);
        open.forEach(this::drop);
    }
}
