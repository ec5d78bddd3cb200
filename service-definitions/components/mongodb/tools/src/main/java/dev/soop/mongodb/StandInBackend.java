package dev.soop.mongodb;

import de.bwaldvogel.mongo.MongoDatabase;
import de.bwaldvogel.mongo.MongoVersion;
import de.bwaldvogel.mongo.backend.AbstractMongoBackend;
import de.bwaldvogel.mongo.backend.QueryResult;
import de.bwaldvogel.mongo.bson.Document;
import de.bwaldvogel.mongo.exception.MongoServerError;
import de.bwaldvogel.mongo.wire.message.MongoQuery;
import io.netty.channel.Channel;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Runs one command at a time, and answers none before its changes are on the disk. */
final class StandInBackend extends AbstractMongoBackend {
    private final StandInStore store;
    private final @Nullable AccessControl access;
    private final Map<String, MongoDatabase> loaded = new HashMap<>();
    private final CompletableFuture<Throwable> failure = new CompletableFuture<>();

    StandInBackend(StandInStore store, @Nullable AccessControl access) {
        this.store = store;
        this.access = access;
        version(new Version44());
        for (String namespace : store.namespaces()) {
            resolveDatabase(namespace.substring(0, namespace.indexOf('.')));
        }
    }

    /** The library's own wire version is that of MongoDB 4.2, which current drivers refuse. */
    private static final class Version44 implements MongoVersion {
        @Override
        public List<Integer> getVersionArray() {
            return List.of(4, 4, 0);
        }

        @Override
        public int getWireVersion() {
            return 9;
        }
    }

    /** The library asks anew for each {@code listDatabases}, which must not load a second copy. */
    @Override
    protected MongoDatabase openOrCreateDatabase(String name) {
        if (!name.matches("[^/\\\\. \"$]+")) {
            throw new MongoServerError(73, "InvalidNamespace", "Invalid database name: '" + name + "'");
        }
        return loaded.computeIfAbsent(name, missing -> new StoredDatabase(name, getCursorRegistry(), store));
    }

    @Override
    public void dropDatabase(String name) {
        super.dropDatabase(name);
        loaded.remove(name);
    }

    @Override
    public synchronized Document handleCommand(Channel channel, String database, String command, Document request) {
        Supplier<Document> server = () -> runAndSave(channel, database, command, request);
        return access == null ? server.get() : access.handle(channel, database, command, request, server);
    }

    private Document runAndSave(Channel channel, String database, String command, Document request) {
        if (command.equals("serverStatus")) {
            return super.getServerStatus();
        }
        try {
            return new CommandFixes((name, body) -> super.handleCommand(channel, database, name, body))
                    .run(command, request);
        } catch (VirtualMachineError e) {
            fail(e);
            throw e;
        } finally {
            // A command that fails can still have changed something.
            save();
        }
    }

    private void save() {
        try {
            store.commit();
        } catch (RuntimeException e) {
            fail(e);
            throw new MongoServerError(1, "InternalError", "the stand-in cannot save its data: " + e.getMessage(), e);
        }
    }

    /** Memory may now differ from the file, so nothing more is answered from it. */
    private void fail(Throwable cause) {
        store.close();
        failure.complete(cause);
    }

    Throwable awaitFailure() {
        return failure.join();
    }

    /** This and {@link #getServerStatus} are the library's ways around {@link #handleCommand}, and so the login. */
    @Override
    public QueryResult handleQuery(MongoQuery query) {
        throw AccessControl.unauthorized("OP_QUERY is only for the handshake");
    }

    @Override
    public Document getServerStatus() {
        throw AccessControl.unauthorized("OP_QUERY is only for the handshake");
    }

    @Override
    public synchronized void close() {
        super.close();
        store.close();
    }
}
