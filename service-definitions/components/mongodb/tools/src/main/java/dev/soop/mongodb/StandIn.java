package dev.soop.mongodb;

import de.bwaldvogel.mongo.MongoServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** An embedded server that speaks MongoDB's protocol, for machines without a mongod. Not for production. */
public final class StandIn implements AutoCloseable {
    private final MongoServer server;
    private final StandInBackend backend;
    private final int port;

    private StandIn(MongoServer server, StandInBackend backend) {
        this.server = server;
        this.backend = backend;
        this.port = server.getLocalAddress().getPort();
    }

    /**
     * Starts without authentication, and so only on a loopback address.
     *
     * @param data a folder, made if it is missing
     * @param port 0 for any free one
     */
    public static StandIn start(Path data, String address, int port) {
        InetSocketAddress endpoint = new InetSocketAddress(address, port);
        if (endpoint.isUnresolved() || !endpoint.getAddress().isLoopbackAddress()) {
            throw new IllegalArgumentException("without accounts the stand-in listens only on loopback: " + address);
        }
        return start(data, endpoint, null);
    }

    /** Starts a stand-in that only these accounts can use. */
    public static StandIn start(Path data, String address, int port, Accounts accounts) {
        AccessControl access = new AccessControl(accounts);
        StandIn standIn = start(data, new InetSocketAddress(address, port), access);
        new Thread(access::prepare, "prepare-login").start();
        return standIn;
    }

    private static StandIn start(Path data, InetSocketAddress endpoint, @Nullable AccessControl access) {
        try {
            StandInBackend backend = new StandInBackend(StandInStore.open(data), access);
            MongoServer server = new MongoServer(backend);
            // One worker: replies share documents with the collections, and are encoded after the command returns.
            server.bind(endpoint, 1, 1);
            return new StandIn(server, backend);
        } catch (IOException e) {
            throw new UncheckedIOException(e.getMessage(), e);
        }
    }

    public int port() {
        return port;
    }

    /** Returns only if the data can no longer be saved. */
    Throwable awaitFailure() {
        return backend.awaitFailure();
    }

    @Override
    public void close() {
        server.shutdownNow();
    }
}
