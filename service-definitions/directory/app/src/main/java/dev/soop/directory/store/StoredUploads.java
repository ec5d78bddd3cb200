package dev.soop.directory.store;

import com.mongodb.MongoGridFSException;
import com.mongodb.client.MongoDatabase;
import com.mongodb.client.gridfs.GridFSBucket;
import com.mongodb.client.gridfs.GridFSBuckets;
import com.mongodb.client.model.Filters;
import dev.soop.directory.entry.RequestError;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import java.util.function.Function;
import org.apiguardian.api.API;
import org.bson.conversions.Bson;
import org.bson.types.ObjectId;

/** Files that wait between their preview and their import. They are in GridFS, so that any web node finds them. */
@API(status = API.Status.INTERNAL)
public record StoredUploads(MongoDatabase database) {
    private static final String BUCKET = "uploads";
    private static final Duration LIFETIME = Duration.ofHours(6);

    /** Returns its id. */
    public String save(InputStream file) throws IOException {
        try {
            return bucket().uploadFromStream("list", file).toHexString();
        } catch (MongoGridFSException e) {
            throw new IOException("The upload is cut short", e);
        }
    }

    public InputStream open(String id) {
        if (!ObjectId.isValid(id) || bucket().find(Filters.eq(new ObjectId(id))).first() == null) {
            throw new RequestError(410, "file", "has been imported, or its preview has expired; choose it again");
        }
        return bucket().openDownloadStream(new ObjectId(id));
    }

    public void delete(String id) {
        delete(field -> Filters.eq(field, new ObjectId(id)));
    }

    /** By the time in their ids, which also finds the pieces of an upload that never ended. */
    void sweep(List<String> collections) {
        if (collections.contains(BUCKET + ".chunks")) {
            delete(field -> Filters.lt(
                    field, ObjectId.getSmallestWithDate(Date.from(Instant.now().minus(LIFETIME)))));
        }
    }

    private void delete(Function<String, Bson> byId) {
        database.getCollection(BUCKET + ".files").deleteMany(byId.apply("_id"));
        database.getCollection(BUCKET + ".chunks").deleteMany(byId.apply("files_id"));
    }

    private GridFSBucket bucket() {
        return GridFSBuckets.create(database, BUCKET);
    }
}
