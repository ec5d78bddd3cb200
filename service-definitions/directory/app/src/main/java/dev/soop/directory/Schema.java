package dev.soop.directory;

import com.mongodb.MongoServerException;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.IndexModel;
import com.mongodb.client.model.IndexOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.bson.Document;
import org.jspecify.annotations.Nullable;

/** The indexes and the validator that this release declares in its schema.json. */
record Schema(List<Index> indexes, Validator validator) {
    private static final int FORMAT = 1;

    /** A collection lacks an index and the database will not build it. */
    static final class Blocked extends CannotStart {
        private static final long serialVersionUID = 1;

        Blocked(String message) {
            super(message);
        }
    }

    record Index(String name, Document key, boolean unique) {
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

    static Schema read(Path file) {
        try {
            if (!(Json.parse(Files.readAllBytes(file)) instanceof Map<?, ?> schema)
                    || !(schema.get("indexes") instanceof List<?> indexes)
                    || !Integer.valueOf(FORMAT).equals(schema.get("format"))) {
                throw new CannotStart(file + " must hold {\"format\": " + FORMAT + ", \"indexes\": [...]}.");
            }
            return new Schema(
                    indexes.stream().map(index -> index(file, index)).toList(),
                    validator(file, schema.get("validator")));
        } catch (IOException e) {
            throw new CannotStart(
                    "Cannot read " + file.toAbsolutePath() + ". Set SCHEMA_FILE to the path of schema.json.");
        } catch (Refusal e) {
            throw new CannotStart(file + " " + String.join("; ", e.firstMessages()));
        }
    }

    private static Validator validator(Path file, @Nullable Object declared) {
        if (declared != null && !(declared instanceof Map)) {
            throw new CannotStart(file + ": the validator is an object, such as {\"$jsonSchema\": {...}}.");
        }
        return new Validator(declared == null ? "{}" : Json.write(declared));
    }

    private static Index index(Path file, @Nullable Object declared) {
        if (declared instanceof Map<?, ?> index
                && Set.of("name", "key", "unique").containsAll(index.keySet())
                && index.get("name") instanceof String name
                && index.get("key") instanceof Map<?, ?> fields
                && !fields.isEmpty()
                && (index.get("unique") == null || index.get("unique") instanceof Boolean)) {
            Document key = new Document();
            fields.forEach((field, direction) -> key.append(field.toString(), direction));
            return new Index(name, key, Boolean.TRUE.equals(index.get("unique")));
        }
        throw new CannotStart(
                file + ": an index is {\"name\": text, \"key\": {FIELD: 1}, \"unique\": true or false}, not "
                        + Json.write(declared));
    }

    List<Index> missing(MongoCollection<Document> collection) {
        return missingFrom(existing(collection));
    }

    /** Builds the missing unique indexes, without which a write is not safe. */
    void ensure(MongoCollection<Document> collection) {
        if (missing(collection).stream().anyMatch(Index::unique)) {
            synchronized (this) {
                build(collection, Index::unique);
            }
        }
    }

    /** Builds all that is missing. Indexes of other releases stay, so that going back to one is quick and safe. */
    void complete(MongoCollection<Document> collection) {
        build(collection, index -> true);
    }

    private void build(MongoCollection<Document> collection, Predicate<Index> wanted) {
        List<Document> existing = existing(collection);
        List<Index> missing = missingFrom(existing).stream().filter(wanted).toList();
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
                    new Blocked(what + "it holds duplicates. Remove them. " + e.getMessage());
                // CannotCreateIndex, IndexOptionsConflict, IndexKeySpecsConflict
                case 67, 85, 86 -> new Blocked(what + e.getMessage());
                default -> e;
            };
        }
    }

    private List<Index> missingFrom(List<Document> existing) {
        return indexes.stream()
                .filter(index -> existing.stream().noneMatch(index::isMetBy))
                .toList();
    }

    private static List<Document> existing(MongoCollection<Document> collection) {
        return collection.listIndexes().into(new ArrayList<>());
    }
}
