package dev.soop.directory.transfer;

import com.mongodb.MongoException;
import com.mongodb.client.MongoCollection;
import dev.soop.directory.entry.RequestError;
import dev.soop.directory.files.ListFile;
import dev.soop.directory.store.StagingCollection;
import dev.soop.directory.store.StartupCollection;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.apache.commons.io.function.Uncheck;
import org.apiguardian.api.API;
import org.bson.Document;
import org.h2.mvstore.MVStore;

/** Imports files into one collection of startups. */
@API(status = API.Status.INTERNAL)
public record Importer(StartupCollection target) {
    /**
     * Reads the file as far as it can, and leaves it open. A bad file and a failing database are not thrown: they are
     * the result's {@code failure}, beside the count of what was written before.
     */
    public ImportReport run(InputStream upload, ImportOptions options) {
        // A wrong guess must not overwrite text that is right.
        try (ListFile file = new ListFile(upload, options.reading(), options.mode() == ImportMode.INSERT)) {
            List<String> warnings = new ArrayList<>();
            ImportResult result;
            try {
                result = options.dryRun() ? dryRun(file, options, warnings) : write(file, options, warnings);
            } catch (RequestError e) {
                result = ImportResult.NOTHING.cancelled(e);
            } catch (MongoException e) {
                result = ImportResult.NOTHING.cancelled(unchanged(e));
            }
            warnings.addAll(0, file.summary().warnings());
            return new ImportReport(result, file.summary(), warnings, options.dryRun());
        }
    }

    /** The keys of the rows so far go to a file on this node, since a million would not fit the heap. */
    private ImportResult dryRun(ListFile file, ImportOptions options, List<String> warnings) {
        Path keys = Uncheck.get(() -> Files.createTempFile("import", ".keys"));
        MVStore store = new MVStore.Builder().fileName(keys.toString()).open();
        try {
            store.setRetentionTime(0);
            RowMatcher matcher = new RowMatcher(store.openMap("keys"));
            ImportResult result = new ImportWriter(
                            () -> new ImportBatch(target.collection(), options, matcher), () -> {})
                    .write(file);
            warnings.addAll(matcher.warnings());
            if (options.mode() != ImportMode.REPLACE_ALL) {
                return result;
            }
            warnings.add("This replaces all " + target.collection().estimatedDocumentCount() + " present entries.");
            try {
                requireWhole(result);
                return result;
            } catch (RequestError e) {
                return result.cancelled(e);
            }
        } finally {
            store.closeImmediately();
            Uncheck.run(() -> Files.delete(keys));
        }
    }

    private ImportResult write(ListFile file, ImportOptions options, List<String> warnings) {
        RowMatcher matcher = new RowMatcher(new HashMap<>());
        try (ImportLease lease = ImportLease.take(target.database(), target.name())) {
            if (options.mode() == ImportMode.REPLACE_ALL) {
                return replaceAll(file, options, matcher, lease);
            }
            Runnable beforeWrite = () -> {
                lease.require();
                target.indexed();
            };
            return new ImportWriter(() -> new ImportBatch(target.collection(), options, matcher), beforeWrite)
                    .write(file);
        } finally {
            warnings.addAll(matcher.warnings());
        }
    }

    /** Fills a staging collection, which takes the target's place in one step or not at all. */
    private ImportResult replaceAll(ListFile file, ImportOptions options, RowMatcher matcher, ImportLease lease) {
        try (StagingCollection staging = new StagingCollection(target, Map.of())) {
            MongoCollection<Document> filled = staging.startups().collection();
            target.schema().ensure(filled);
            ImportResult staged =
                    new ImportWriter(() -> new ImportBatch(filled, options, matcher), lease::require).write(file);
            try {
                requireWhole(staged);
                // With a weak write concern, a change of primary can take back batches that were confirmed.
                if (filled.countDocuments() != staged.rows()) {
                    throw new RequestError(503, "database", "lost some of the new rows, so nothing was replaced");
                }
                staging.keepUnexported(target);
                // The other indexes are several times quicker to build than to update.
                target.schema().complete(filled.withTimeout(1, TimeUnit.HOURS));
                lease.require();
            } catch (RequestError e) {
                return staged.cancelled(e);
            } catch (MongoException e) {
                return staged.cancelled(unchanged(e));
            }
            return swap(staged, staging);
        }
    }

    private static void requireWhole(ImportResult staged) {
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
    }

    private static ImportResult swap(ImportResult staged, StagingCollection staging) {
        try {
            staging.commit();
            return staged;
        } catch (MongoException e) {
            RequestError unknown = ImportWriter.databaseFailed(
                    e, "did not confirm the replacement; it holds either all the old entries or all the new");
            return new ImportResult(staged.rows(), 0, 0, staged.rows(), 0, List.of(), unknown);
        }
    }

    private static RequestError unchanged(MongoException cause) {
        return ImportWriter.databaseFailed(cause, "did not answer, so nothing was imported; try again shortly");
    }
}
