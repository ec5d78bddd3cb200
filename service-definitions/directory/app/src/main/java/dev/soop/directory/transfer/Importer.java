package dev.soop.directory.transfer;

import com.mongodb.MongoException;
import com.mongodb.client.MongoCollection;
import dev.soop.directory.entry.RequestError;
import dev.soop.directory.store.StagingCollection;
import dev.soop.directory.store.StartupCollection;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Map;
import org.apiguardian.api.API;
import org.bson.Document;
import org.jspecify.annotations.Nullable;

/** Imports files into one collection of startups. */
@API(status = API.Status.INTERNAL)
public record Importer(StartupCollection target) {
    /**
     * Reads the file as far as it can, and leaves it open. A bad file and a failing database are not thrown: they are
     * the result's {@code failure}, beside the count of what was written before.
     *
     * @param charset for a file that does not show its own; see {@link Encodings#named}
     */
    public ImportResult run(InputStream file, ImportMode mode, @Nullable Charset charset) {
        // A wrong guess must not overwrite text that is right.
        TextDecoder decoder = new TextDecoder(file, charset, mode == ImportMode.INSERT);
        try (ImportLease lease = ImportLease.take(target.database(), target.name())) {
            RowReader rows = RowReader.of(new ImportText(decoder));
            if (mode == ImportMode.REPLACE_ALL) {
                return replaceAll(rows, lease);
            }
            Runnable beforeWrite = () -> {
                lease.require();
                target.indexed();
            };
            return new ImportWriter(() -> new ImportBatch(target.collection(), mode == ImportMode.UPSERT), beforeWrite)
                    .write(rows, decoder::warnings);
        } catch (RequestError e) {
            return ImportResult.NOTHING.cancelled(e);
        } catch (MongoException e) {
            return ImportResult.NOTHING.cancelled(unchanged(e));
        }
    }

    /** Fills a staging collection, which takes the target's place in one step or not at all. */
    private ImportResult replaceAll(RowReader rows, ImportLease lease) {
        try (StagingCollection staging = new StagingCollection(target, Map.of())) {
            MongoCollection<Document> filled = staging.startups().collection();
            target.schema().complete(filled);
            ImportResult staged =
                    new ImportWriter(() -> new ImportBatch(filled, false), lease::require).write(rows, List::of);
            try {
                requireWhole(staged, filled);
                lease.require();
            } catch (RequestError e) {
                return staged.cancelled(e);
            } catch (MongoException e) {
                return staged.cancelled(unchanged(e));
            }
            return swap(staged, staging);
        }
    }

    private static void requireWhole(ImportResult staged, MongoCollection<Document> filled) {
        RequestError failure = staged.failure();
        if (failure != null) {
            throw staged.unconfirmed() == 0
                    ? failure
                    : new RequestError(503, "database", "did not confirm a write, so nothing was replaced");
        }
        if (staged.errorCount() > 0) {
            throw RequestError.invalid(
                    "body",
                    "has errors in " + staged.errorCount() + " of " + staged.rows() + " rows, so nothing was replaced");
        }
        if (staged.rows() == 0) {
            throw RequestError.invalid("body", "has no entries, so nothing was replaced");
        }
        // With a weak write concern, a change of primary can take back batches that were confirmed.
        if (filled.countDocuments() != staged.rows()) {
            throw new RequestError(503, "database", "lost some of the new rows, so nothing was replaced");
        }
    }

    private static ImportResult swap(ImportResult staged, StagingCollection staging) {
        try {
            staging.commit();
            return staged;
        } catch (MongoException e) {
            RequestError unknown = ImportWriter.databaseFailed(
                    e, "did not confirm the replacement; it holds either all the old entries or all the new");
            return new ImportResult(staged.rows(), 0, 0, staged.rows(), 0, List.of(), List.of(), unknown);
        }
    }

    private static RequestError unchanged(MongoException cause) {
        return ImportWriter.databaseFailed(cause, "did not answer, so nothing was imported; try again shortly");
    }
}
