package dev.soop.directory.upkeep;

import dev.soop.directory.entry.PublicAddress;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.net.SocketAddress;
import java.util.function.UnaryOperator;
import javax.net.SocketFactory;

/**
 * Sockets that connect only to public addresses. Each looks at the very address that it is given, so neither a redirect
 * nor a second answer from DNS can lead it elsewhere.
 */
final class PublicSockets extends SocketFactory {
    static final class NotPublic extends IOException {
        private static final long serialVersionUID = 1;
    }

    private final UnaryOperator<InetSocketAddress> route;

    /** @param route for tests, which send what was allowed to a server of their own */
    PublicSockets(UnaryOperator<InetSocketAddress> route) {
        this.route = route;
    }

    @Override
    public Socket createSocket() {
        return new Socket(Proxy.NO_PROXY) {
            @Override
            public void connect(SocketAddress endpoint, int timeout) throws IOException {
                if (!(endpoint instanceof InetSocketAddress to)
                        || to.isUnresolved()
                        || !PublicAddress.isPublic(to.getAddress())) {
                    throw new NotPublic();
                }
                super.connect(route.apply(to), timeout);
            }
        };
    }

    @Override
    public Socket createSocket(String host, int port) {
        throw unconnectedOnly();
    }

    @Override
    public Socket createSocket(String host, int port, InetAddress from, int fromPort) {
        throw unconnectedOnly();
    }

    @Override
    public Socket createSocket(InetAddress host, int port) {
        throw unconnectedOnly();
    }

    @Override
    public Socket createSocket(InetAddress host, int port, InetAddress from, int fromPort) {
        throw unconnectedOnly();
    }

    private static UnsupportedOperationException unconnectedOnly() {
        return new UnsupportedOperationException("OkHttp asks only for sockets that are not yet connected");
    }
}
