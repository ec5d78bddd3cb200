package dev.soop.mongodb;

import static de.bwaldvogel.mongo.backend.Utils.isTrue;
import static java.util.Objects.requireNonNull;

import de.bwaldvogel.mongo.backend.ValueComparator;
import de.bwaldvogel.mongo.bson.Document;
import de.bwaldvogel.mongo.exception.MongoServerError;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Runs commands on one database, and sets right the ones that the server library answers unlike MongoDB. */
record CommandFixes(BiFunction<String, Document, Document> library) {
    private static final List<String> UNENFORCED = List.of("collation", "partialFilterExpression");

    Document run(String command, Document request) {
        return switch (command) {
            case "insert" -> insert(request);
            case "createIndexes" -> createIndexes(request);
            case "dropIndexes" -> dropIndexes(request);
            default -> library.apply(command, request);
        };
    }

    /** The library counts refused and skipped documents as inserted, and takes no {@code ordered} to mean false. */
    private Document insert(Document request) {
        request.putIfAbsent("ordered", true);
        Document reply = library.apply("insert", request);
        List<Document> errors = documents(reply, "writeErrors");
        if (!errors.isEmpty()) {
            int accepted = documents(request, "documents").size() - errors.size();
            reply.put("n", isTrue(request.get("ordered")) ? errors.get(0).get("index") : accepted);
        }
        return reply;
    }

    /** The library would list these indexes as asked for, and not enforce them. */
    private Document createIndexes(Document request) {
        List<Document> existing = indexes(request.get("createIndexes"));
        List<Document> missing = new ArrayList<>();
        for (Document wanted : documents(request, "indexes")) {
            for (String option : UNENFORCED) {
                if (isTrue(wanted.get("unique")) && wanted.containsKey(option)) {
                    String message = "the embedded stand-in cannot enforce a unique index with " + option;
                    throw new MongoServerError(67, "CannotCreateIndex", message + "; use a real mongod");
                }
            }
            Optional<Document> sameName = named(existing, wanted.get("name"));
            if (sameName.isEmpty()) {
                missing.add(wanted);
            } else if (!sameRule(sameName.get(), wanted)) {
                String message = "An existing index has the same name as the requested index: " + sameName.get();
                throw new MongoServerError(86, "IndexKeySpecsConflict", message);
            }
        }
        request.put("indexes", missing);
        return library.apply("createIndexes", request);
    }

    private static boolean sameRule(Document one, Document other) {
        return ValueComparator.asc().compare(one.get("key"), other.get("key")) == 0
                && isTrue(one.get("unique")) == isTrue(other.get("unique"))
                && isTrue(one.get("sparse")) == isTrue(other.get("sparse"));
    }

    /** Given a name, the library forgets that index of every collection; given its key, only the right one. */
    private Document dropIndexes(Document request) {
        if (!(request.get("index") instanceof String name)) {
            return library.apply("dropIndexes", request);
        }
        Object collection = request.get("dropIndexes");
        List<Document> dropped = new ArrayList<>(indexes(collection));
        dropped.removeIf(index -> "_id_".equals(index.get("name")));
        if (!name.equals("*")) {
            dropped = List.of(named(dropped, name)
                    .orElseThrow(() ->
                            new MongoServerError(27, "IndexNotFound", "index not found with name [" + name + "]")));
        }
        for (Document index : dropped) {
            Document unused = library.apply(
                    "dropIndexes", new Document("dropIndexes", collection).append("index", index.get("key")));
        }
        return new Document("ok", 1.0);
    }

    private List<Document> indexes(@Nullable Object collection) {
        Document reply = library.apply("listIndexes", new Document("listIndexes", collection));
        return documents((Document) requireNonNull(reply.get("cursor")), "firstBatch");
    }

    private static Optional<Document> named(List<Document> indexes, @Nullable Object name) {
        return indexes.stream()
                .filter(index -> Objects.equals(index.get("name"), name))
                .findFirst();
    }

    private static List<Document> documents(Document parent, String field) {
        return parent.get(field) instanceof List<?> list
                ? list.stream().map(Document.class::cast).toList()
                : List.of();
    }
}
