package dev.soop.mongodb;

import de.bwaldvogel.mongo.bson.Document;
import de.bwaldvogel.mongo.wire.bson.BsonDecoder;
import de.bwaldvogel.mongo.wire.bson.BsonEncoder;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import org.h2.mvstore.MVMap;
import org.h2.mvstore.MVStore;

/**
 * The stand-in's file: for each collection, its documents as BSON by position. Index definitions are documents too;
 * the indexes themselves are rebuilt at each start, so they cannot disagree with the data.
 */
final class StandInStore implements AutoCloseable {
    private static final int FORMAT = 1;
    private static final int COMMITS_BETWEEN_COMPACTIONS = 200;

    private final MVStore file;
    private long commits;

    private StandInStore(MVStore file) {
        this.file = file;
    }

    static StandInStore open(Path folder) throws IOException {
        Path path = Files.createDirectories(folder).resolve("data.mv").toAbsolutePath();
        // Nothing is saved in the background, so the file never holds half of a command.
        MVStore file = new MVStore.Builder()
                .fileName(path.toString())
                .autoCommitDisabled()
                .autoCommitBufferSize(0)
                .open();
        int format = file.getStoreVersion();
        if (format > FORMAT) {
            file.closeImmediately();
            throw new IOException(path + " has format " + format + ", but this release reads only format " + FORMAT
                    + ". Deploy a release at least as new as the one that wrote it.");
        }
        // Each commit is synced, so space that older ones took can be reused at once.
        file.setRetentionTime(0);
        StandInStore store = new StandInStore(file);
        if (format == 0) {
            file.setStoreVersion(FORMAT);
            store.commit();
            try (FileChannel entry = FileChannel.open(folder)) {
                entry.force(true);
            }
        }
        return store;
    }

    Set<String> namespaces() {
        return file.getMapNames();
    }

    NavigableMap<Integer, Document> read(String namespace) {
        NavigableMap<Integer, Document> documents = new TreeMap<>();
        map(namespace).forEach((at, bson) -> documents.put(at, BsonDecoder.decodeBson(Unpooled.wrappedBuffer(bson))));
        return documents;
    }

    void put(String namespace, int position, Document document) {
        ByteBuf bson = Unpooled.buffer();
        BsonEncoder.encodeDocument(document, bson);
        map(namespace).put(position, ByteBufUtil.getBytes(bson));
    }

    void remove(String namespace, int position) {
        map(namespace).remove(position);
    }

    void rename(String from, String to) {
        file.renameMap(map(from), to);
    }

    void drop(String namespace) {
        file.removeMap(map(namespace));
    }

    private MVMap<Integer, byte[]> map(String namespace) {
        return file.openMap(namespace);
    }

    /** Returns once every change so far is on the disk; throws from the first failed write on. */
    void commit() {
        if (file.isClosed()) {
            throw new IllegalStateException("the store is closed");
        }
        if (file.hasUnsavedChanges()) {
            if (++commits % COMMITS_BETWEEN_COMPACTIONS == 0) {
                file.compact(50, 1 << 20);
            }
            file.commit();
            file.sync();
        }
    }

    int size(String namespace) {
        return map(namespace).values().stream().mapToInt(bson -> bson.length).sum();
    }

    long size() {
        return file.getFileStore().size();
    }

    /** Writes nothing: all that was acknowledged is saved, and a start after a stop is then like one after a crash. */
    @Override
    public void close() {
        file.closeImmediately();
    }
}
