package dev.soop.smoke;

import static java.util.Objects.requireNonNull;

import dev.soop.node.Transport;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Proxy;
import java.net.Socket;
import org.jspecify.annotations.Nullable;

/** A connection to a node's port as the socket that HttpCore wants, which saves a tunnel and its threads. */
final class NodeSocket extends Socket {
    private Transport.@Nullable Connection connection;

    NodeSocket() {
        super(Proxy.NO_PROXY);
    }

    /** A connection that is made only after the caller has given up is closed at once. */
    synchronized void lead(Transport.Connection made) throws IOException {
        connection = made;
        if (isClosed()) {
            made.close();
        }
    }

    @Override
    public synchronized InputStream getInputStream() {
        return requireNonNull(connection).input();
    }

    @Override
    public synchronized OutputStream getOutputStream() {
        return requireNonNull(connection).output();
    }

    @Override
    public int getSoTimeout() {
        return 0;
    }

    @Override
    public synchronized void close() throws IOException {
        super.close();
        if (connection != null) {
            connection.close();
        }
    }
}
