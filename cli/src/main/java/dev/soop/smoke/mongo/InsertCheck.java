package dev.soop.smoke.mongo;

import static java.util.stream.Collectors.joining;

import com.mongodb.MongoBulkWriteException;
import com.mongodb.bulk.BulkWriteError;
import com.mongodb.bulk.WriteConcernError;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.InsertManyOptions;
import dev.soop.base.Failure;
import dev.soop.definition.SmokeTest;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.bson.BSONException;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.bson.json.JsonParseException;

/** Inserts once, works out from the errors what must be stored, and reads back. The server's count is not trusted. */
record InsertCheck(SmokeTest.Insert insert) {
    private static final int DUPLICATE_KEY = 11000;

    void run(MongoCollection<BsonDocument> scratch) {
        // The driver gives each of these an _id if it has none.
        List<BsonDocument> documents = insert.documents().stream()
                .map(json -> parse(json, BsonDocument::parse))
                .toList();
        SortedSet<Integer> refused = insertAll(scratch, documents);
        Set<Integer> duplicates = new TreeSet<>(insert.duplicates());
        if (!refused.equals(duplicates)) {
            throw Failure.failed("expected " + refusals(duplicates) + ", but found " + refusals(refused));
        }

        int attempted = insert.ordered() && !refused.isEmpty() ? refused.first() : documents.size();
        List<BsonDocument> accepted = IntStream.range(0, attempted)
                .filter(index -> !refused.contains(index))
                .mapToObj(documents::get)
                .toList();
        List<BsonDocument> stored = scratch.find().into(new ArrayList<>());
        List<String> remaining = insert.remaining();
        if (remaining != null) {
            List<BsonValue> ids = parse("[" + String.join(",", remaining) + "]", BsonArray::parse);
            requireSame(
                    "the ids",
                    ids,
                    stored.stream().map(document -> document.get("_id")).toList());
        }
        requireSame("the documents", accepted, stored);
    }

    /** The index of each document that was refused as a duplicate. */
    private SortedSet<Integer> insertAll(MongoCollection<BsonDocument> scratch, List<BsonDocument> documents) {
        SortedSet<Integer> refused = new TreeSet<>();
        try {
            scratch.insertMany(documents, new InsertManyOptions().ordered(insert.ordered()));
        } catch (MongoBulkWriteException e) {
            WriteConcernError concern = e.getWriteConcernError();
            if (concern != null) {
                throw Failure.failed("expected a journaled write, but found a write concern error with code "
                        + concern.getCode() + ": " + concern.getMessage());
            }
            for (BulkWriteError error : e.getWriteErrors()) {
                if (error.getCode() != DUPLICATE_KEY) {
                    throw Failure.failed("expected no error other than a duplicate (11000), but found code "
                            + error.getCode() + " at index " + error.getIndex() + ": " + error.getMessage());
                }
                refused.add(error.getIndex());
            }
        }
        return refused;
    }

    private static String refusals(Set<Integer> indexes) {
        return indexes.isEmpty()
                ? "no document refused"
                : "a duplicate (11000) at index "
                        + indexes.stream().map(String::valueOf).collect(joining(", "));
    }

    private static void requireSame(String what, List<? extends BsonValue> expected, List<? extends BsonValue> found) {
        if (expected.size() != found.size() || !Set.copyOf(expected).equals(Set.copyOf(found))) {
            throw Failure.failed("expected to read back " + what + " " + json(expected) + ", but found " + json(found));
        }
    }

    /** BSON prints only whole documents as JSON. */
    private static String json(List<? extends BsonValue> values) {
        String wrapped = new BsonDocument("v", new BsonArray(values)).toJson();
        return wrapped.substring(wrapped.indexOf('['), wrapped.length() - 1);
    }

    private static <T> T parse(String json, Function<String, T> parser) {
        try {
            return parser.apply(json);
        } catch (JsonParseException | BSONException | IllegalArgumentException e) {
            throw Failure.failed("expected MongoDB's extended JSON, but found " + json, e);
        }
    }
}
