package dev.soop.mongodb;

import static java.util.Objects.requireNonNull;

import de.bwaldvogel.mongo.MongoDatabase;
import de.bwaldvogel.mongo.backend.AbstractSynchronizedMongoCollection;
import de.bwaldvogel.mongo.backend.CollectionOptions;
import de.bwaldvogel.mongo.backend.CursorRegistry;
import de.bwaldvogel.mongo.backend.DocumentWithPosition;
import de.bwaldvogel.mongo.backend.QueryResult;
import de.bwaldvogel.mongo.bson.Document;
import java.util.Map;
import java.util.NavigableMap;
import java.util.stream.Stream;

/** A collection that is read from memory and written through to the store. */
final class StoredCollection extends AbstractSynchronizedMongoCollection<Integer> {
    private final StandInStore store;
    private final NavigableMap<Integer, Document> documents;

    StoredCollection(
            MongoDatabase database,
            String name,
            CollectionOptions options,
            CursorRegistry cursors,
            StandInStore store) {
        super(database, name, options, cursors);
        this.store = store;
        this.documents = store.read(getFullName());
    }

    @Override
    protected Integer addDocumentInternal(Document document) {
        int position = documents.isEmpty() ? 0 : Math.incrementExact(documents.lastKey());
        store.put(getFullName(), position, document);
        documents.put(position, document);
        return position;
    }

    @Override
    protected void handleUpdate(Integer position, Document before, Document after) {
        store.put(getFullName(), position, after);
    }

    @Override
    protected void removeDocument(Integer position) {
        store.remove(getFullName(), position);
        documents.remove(position);
    }

    @Override
    public synchronized void renameTo(MongoDatabase database, String name) {
        String before = getFullName();
        super.renameTo(database, name);
        store.rename(before, getFullName());
    }

    @Override
    public void drop() {
        super.drop();
        store.drop(getFullName());
    }

    @Override
    protected Document getDocument(Integer position) {
        return requireNonNull(documents.get(position));
    }

    @Override
    protected Stream<DocumentWithPosition<Integer>> streamAllDocumentsWithPosition() {
        return documents.entrySet().stream().map(entry -> new DocumentWithPosition<>(entry.getValue(), entry.getKey()));
    }

    @Override
    protected QueryResult matchDocuments(
            Document query, Document order, int skip, int limit, int batchSize, Document projection) {
        Map<Integer, Document> natural = isNaturalDescending(order) ? documents.descendingMap() : documents;
        return matchDocumentsFromStream(natural.values().stream(), query, order, skip, limit, batchSize, projection);
    }

    @Override
    public int count() {
        return documents.size();
    }

    /** Keeping a running size would encode every document twice; only statistics ask for it. */
    @Override
    protected boolean tracksDataSize() {
        return false;
    }

    @Override
    protected void updateDataSize(int change) {}

    @Override
    protected int getDataSize() {
        return store.size(getFullName());
    }
}
