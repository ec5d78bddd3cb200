package dev.soop.e2e;

import dev.soop.base.Parallel;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/** A port on loopback that leads to a host's sshd, and can fail as a network does. */
public final class Relay implements AutoCloseable {
    private final ServerSocket listener;
    private final String target;
    private final List<Socket> sockets = new CopyOnWriteArrayList<>();
    private final Set<Socket> frozen = ConcurrentHashMap.newKeySet();
    private final AtomicInteger connections = new AtomicInteger();
    private final AtomicLong sent = new AtomicLong();
    private final AtomicInteger toDrop = new AtomicInteger();

    public Relay(String loopback, SshHosts.Host target) throws IOException {
        this.listener = new ServerSocket(0, 50, InetAddress.getByName(loopback));
        this.target = target.address();
        Future<?> unused = Parallel.start(this::accept);
    }

    public int port() {
        return listener.getLocalPort();
    }

    public int connections() {
        return connections.get();
    }

    /** The bytes that went to the host. */
    public long sent() {
        return sent.get();
    }

    /** Hangs up on the next connections at once, as a busy sshd does. */
    public void drop(int count) {
        toDrop.set(count);
    }

    /** The connections so far stay open, and carry nothing more. */
    public void freeze() {
        frozen.addAll(sockets);
    }

    private Object accept() throws IOException {
        while (true) {
            Socket client = listener.accept();
            connections.incrementAndGet();
            if (toDrop.getAndDecrement() > 0) {
                client.close();
                continue;
            }
            Socket server = new Socket(Proxy.NO_PROXY);
            server.connect(new InetSocketAddress(target, 22), 10_000);
            sockets.addAll(List.of(client, server));
            copy(client, server, sent);
            copy(server, client, new AtomicLong());
        }
    }

    private void copy(Socket from, Socket to, AtomicLong count) throws IOException {
        to.setTcpNoDelay(true);
        Future<?> unused = Parallel.start(() -> {
            byte[] buffer = new byte[1 << 15];
            for (int read = 0; read >= 0; read = from.getInputStream().read(buffer)) {
                if (frozen.contains(from)) {
                    return false;
                }
                count.addAndGet(read);
                to.getOutputStream().write(buffer, 0, read);
            }
            to.shutdownOutput();
            return true;
        });
    }

    @Override
    public void close() throws IOException {
        listener.close();
        for (Socket socket : sockets) {
            socket.close();
        }
    }
}
