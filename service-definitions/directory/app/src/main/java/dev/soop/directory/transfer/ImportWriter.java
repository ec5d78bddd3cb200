package dev.soop.directory.transfer;

import com.mongodb.MongoException;
import dev.soop.directory.entry.RequestError;
import dev.soop.directory.files.ListFile;
import dev.soop.directory.store.CollectionSchema;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes one batch while the next is read, and keeps the count. Batches go one after another, so of two rows that
 * clash it is always the later that is refused.
 */
final class ImportWriter {
    private static final Logger LOG = LoggerFactory.getLogger(ImportWriter.class);

    private final Supplier<ImportBatch> batches;
    private final Runnable beforeWrite;
    private CompletableFuture<ImportResult> total = CompletableFuture.completedFuture(ImportResult.NOTHING);

    /** @param beforeWrite throws to keep a batch from being sent */
    ImportWriter(Supplier<ImportBatch> batches, Runnable beforeWrite) {
        this.batches = batches;
        this.beforeWrite = beforeWrite;
    }

    /** Every whole row before a break in the file is written, so the outcome does not depend on a batch's size. */
    ImportResult write(ListFile file) {
        RequestError readFailure = null;
        ImportBatch batch = batches.get();
        try {
            for (ListFile.ListRow row = file.next(); row != null; row = file.next()) {
                batch.add(row);
                if (batch.isFull()) {
                    if (!send(batch)) {
                        break;
                    }
                    batch = batches.get();
                }
            }
        } catch (RequestError e) {
            readFailure = e;
        } finally {
            total.join();
        }
        send(batch);
        ImportResult written = total.join();
        return written.ended(written.failure() == null ? readFailure : written.failure());
    }

    /** Waits for the batch before. False if nothing was sent, as after any failed write. */
    private boolean send(ImportBatch batch) {
        ImportResult before = total.join();
        if (before.failure() != null || batch.rows() == 0) {
            return false;
        }
        String stopped = ", so the import stopped after " + before.rows() + " rows";
        RequestError failure;
        try {
            beforeWrite.run();
            total = CompletableFuture.supplyAsync(
                    () -> before.plus(batch.write()), task -> new Thread(task, "import").start());
            return true;
        } catch (RequestError e) {
            failure = e;
        } catch (CollectionSchema.IndexBlocked e) {
            failure = databaseFailed(e, "lacks an index" + stopped + "; see the log");
        } catch (MongoException e) {
            failure = databaseFailed(e, "did not answer" + stopped);
        }
        total = CompletableFuture.completedFuture(before.ended(failure));
        return false;
    }

    static RequestError databaseFailed(RuntimeException cause, String message) {
        // That of a bulk write lists every row.
        String detail = String.valueOf(cause.getMessage());
        LOG.warn("An import failed: {}", detail.substring(0, Math.min(detail.length(), 1000)));
        return new RequestError(503, "database", message);
    }
}
