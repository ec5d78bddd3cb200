package dev.soop.directory;

import com.mongodb.MongoException;
import com.mongodb.client.MongoCollection;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.List;
import org.bson.Document;
import org.jspecify.annotations.Nullable;

/** Imports files into one collection of startups. */
record Import(Startups target) {
    /**
     * Reads the file as far as it can, and leaves it open. A bad file and a failing database are not thrown: they are
     * the result's {@code failure}, beside the count of what was written before.
     *
     * @param charset for a file that does not show its own; see {@link Encoding#named}
     */
    ImportResult run(InputStream file, ImportMode mode, @Nullable Charset charset) {
        // A wrong guess must not overwrite text that is right.
        Decoding decoding = new Decoding(file, charset, mode == ImportMode.INSERT);
        try (ImportLease lease = ImportLease.take(target.database(), target.name())) {
            Rows rows = Rows.of(new FileText(decoding));
            if (mode == ImportMode.REPLACE_ALL) {
                return replaceAll(rows, lease);
            }
            Runnable beforeWrite = () -> {
                lease.require();
                target.indexed();
            };
            return new ImportWriter(() -> new ImportBatch(target.collection(), mode == ImportMode.UPSERT), beforeWrite)
                    .write(rows, decoding::warnings);
        } catch (Refusal e) {
            return ImportResult.NOTHING.calledOff(e);
        } catch (MongoException e) {
            return ImportResult.NOTHING.calledOff(unchanged(e));
        }
    }

    /** Fills a draft, which takes the target's place in one step or not at all. */
    private ImportResult replaceAll(Rows rows, ImportLease lease) {
        try (Replacement replacement = new Replacement(target)) {
            MongoCollection<Document> draft = replacement.collection();
            ImportResult drafted =
                    new ImportWriter(() -> new ImportBatch(draft, false), lease::require).write(rows, List::of);
            try {
                requireWhole(drafted, draft);
                lease.require();
            } catch (Refusal e) {
                return drafted.calledOff(e);
            } catch (MongoException e) {
                return drafted.calledOff(unchanged(e));
            }
            return swap(drafted, replacement);
        }
    }

    private static void requireWhole(ImportResult drafted, MongoCollection<Document> draft) {
        Refusal failure = drafted.failure();
        if (failure != null) {
            throw drafted.unconfirmed() == 0
                    ? failure
                    : new Refusal(503, "database", "did not confirm a write, so nothing was replaced");
        }
        if (drafted.errorCount() > 0) {
            throw Refusal.invalid(
                    "body",
                    "has errors in " + drafted.errorCount() + " of " + drafted.rows()
                            + " rows, so nothing was replaced");
        }
        if (drafted.rows() == 0) {
            throw Refusal.invalid("body", "has no entries, so nothing was replaced");
        }
        // With a weak write concern, a change of primary can take back batches that were confirmed.
        if (draft.countDocuments() != drafted.rows()) {
            throw new Refusal(503, "database", "lost some of the new rows, so nothing was replaced");
        }
    }

    private static ImportResult swap(ImportResult drafted, Replacement replacement) {
        try {
            replacement.commit();
            return drafted;
        } catch (MongoException e) {
            Refusal unknown = ImportWriter.databaseFailed(
                    e, "did not confirm the replacement; it holds either all the old entries or all the new");
            return new ImportResult(drafted.rows(), 0, 0, drafted.rows(), 0, List.of(), List.of(), unknown);
        }
    }

    private static Refusal unchanged(MongoException cause) {
        return ImportWriter.databaseFailed(cause, "did not answer, so nothing was imported; try again shortly");
    }
}
