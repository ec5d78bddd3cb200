package dev.soop.directory.store;

import com.mongodb.MongoServerException;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.IndexModel;
import com.mongodb.client.model.IndexOptions;
import dev.soop.directory.config.FatalError;
import dev.soop.directory.entry.PlainJson;
import dev.soop.directory.entry.RequestError;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.apiguardian.api.API;
import org.bson.Document;
import org.jspecify.annotations.Nullable;

/** The indexes and the validator that this release declares in its schema.json. */
@API(status = API.Status.INTERNAL)
public record CollectionSchema(List<IndexSpec> indexes, CollectionValidator validator) {
    private static final int FORMAT = 1;

    /** A collection lacks an index and the database will not build it. */
    public static final class IndexBlocked extends FatalError {
        private static final long serialVersionUID = 1;

        public IndexBlocked(String message) {
            super(message);
        }
    }

    public record IndexSpec(String name, Document key, boolean unique) {
        /** An index over some documents, or with its own idea of equality, is another index. */
        boolean hasKeyOf(Document existing) {
            List<String> fields =
                    List.copyOf(existing.get("key", new Document()).keySet());
            return !existing.containsKey("partialFilterExpression")
                    && !existing.containsKey("collation")
                    && List.copyOf(key.keySet()).equals(fields);
        }

        boolean isMetBy(Document existing) {
            return hasKeyOf(existing) && (!unique || Boolean.TRUE.equals(existing.get("unique")));
        }
    }

    public static CollectionSchema read(Path file) {
        try {
            if (!(PlainJson.parse(Files.readAllBytes(file)) instanceof Map<?, ?> schema)
                    || !(schema.get("indexes") instanceof List<?> indexes)
                    || !Integer.valueOf(FORMAT).equals(schema.get("format"))) {
                throw new FatalError(file + " must hold {\"format\": " + FORMAT + ", \"indexes\": [...]}.");
            }
            return new CollectionSchema(
                    indexes.stream().map(index -> index(file, index)).toList(),
                    validator(file, schema.get("validator")));
        } catch (IOException e) {
            throw new FatalError(
                    "Cannot read " + file.toAbsolutePath() + ". Set SCHEMA_FILE to the path of schema.json.");
        } catch (RequestError e) {
            throw new FatalError(file + " " + String.join("; ", e.firstMessages()));
        }
    }

    private static CollectionValidator validator(Path file, @Nullable Object declared) {
        if (declared != null && !(declared instanceof Map)) {
            throw new FatalError(file + ": the validator is an object, such as {\"$jsonSchema\": {...}}.");
        }
        return new CollectionValidator(declared == null ? "{}" : PlainJson.write(declared));
    }

    private static IndexSpec index(Path file, @Nullable Object declared) {
        if (declared instanceof Map<?, ?> index
                && Set.of("name", "key", "unique").containsAll(index.keySet())
                && index.get("name") instanceof String name
                && index.get("key") instanceof Map<?, ?> fields
                && !fields.isEmpty()
                && (index.get("unique") == null || index.get("unique") instanceof Boolean)) {
            Document key = new Document();
            fields.forEach((field, direction) -> key.append(field.toString(), direction));
            return new IndexSpec(name, key, Boolean.TRUE.equals(index.get("unique")));
        }
        throw new FatalError(
                file + ": an index is {\"name\": text, \"key\": {FIELD: 1}, \"unique\": true or false}, not "
                        + PlainJson.write(declared));
    }

    public List<IndexSpec> missing(MongoCollection<Document> collection) {
        return missingFrom(existing(collection));
    }

    /** Builds the missing unique indexes, without which a write is not safe. */
    public void ensure(MongoCollection<Document> collection) {
        if (missing(collection).stream().anyMatch(IndexSpec::unique)) {
            synchronized (this) {
                build(collection, IndexSpec::unique);
            }
        }
    }

    /** Builds all that is missing. Indexes of other releases stay, so that going back to one is quick and safe. */
    public void complete(MongoCollection<Document> collection) {
        build(collection, index -> true);
    }

    private void build(MongoCollection<Document> collection, Predicate<IndexSpec> wanted) {
        List<Document> existing = existing(collection);
        List<IndexSpec> missing = missingFrom(existing).stream().filter(wanted).toList();
        if (missing.isEmpty()) {
            return;
        }
        try {
            for (Document weaker : existing) {
                // MongoDB cannot keep a plain and a unique index of one name.
                if (missing.stream()
                        .anyMatch(
                                index -> index.hasKeyOf(weaker) && index.name().equals(weaker.get("name")))) {
                    collection.dropIndex(weaker.getString("name"));
                }
            }
            collection.createIndexes(missing.stream()
                    .map(index -> new IndexModel(
                            index.key(), new IndexOptions().name(index.name()).unique(index.unique())))
                    .toList());
        } catch (MongoServerException e) {
            String what = "Cannot build the indexes of " + collection.getNamespace() + ": ";
            throw switch (e.getCode()) {
                case UniqueField.DUPLICATE_CODE ->
                    new IndexBlocked(what + "it holds duplicates. Remove them. " + e.getMessage());
                // CannotCreateIndex, IndexOptionsConflict, IndexKeySpecsConflict
                case 67, 85, 86 -> new IndexBlocked(what + e.getMessage());
                default -> e;
            };
        }
    }

    private List<IndexSpec> missingFrom(List<Document> existing) {
        return indexes.stream()
                .filter(index -> existing.stream().noneMatch(index::isMetBy))
                .toList();
    }

    private static List<Document> existing(MongoCollection<Document> collection) {
        return collection.listIndexes().into(new ArrayList<>());
    }
}
