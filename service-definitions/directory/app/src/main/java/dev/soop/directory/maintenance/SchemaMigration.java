package dev.soop.directory.maintenance;

import com.mongodb.client.MongoCollection;
import dev.soop.directory.store.CollectionSchema;
import dev.soop.directory.store.FormatUpgrade;
import dev.soop.directory.store.StartupBson;
import dev.soop.directory.store.StartupCollection;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.bson.Document;

/** Gives the live collection this release's schema. Each step can be repeated, and none shuts out the release before. */
record SchemaMigration(StartupCollection startups) {
    void run(Consumer<String> report) {
        MongoCollection<Document> live = startups.collection();
        CollectionSchema schema = startups.schema();
        List<CollectionSchema.IndexSpec> missing = schema.missing(live);
        if (startups.database().listCollectionNames().into(new ArrayList<>()).contains(startups.name())) {
            refuseDuplicates(live, missing);
        } else {
            startups.create(Map.of());
        }
        // The unique indexes come first: a duplicate written since the check then still finds the entries unchanged.
        schema.ensure(live);
        // Before the other indexes, which are quicker to build than to update.
        report.accept("entries: " + FormatUpgrade.run(live) + " upgraded to format " + StartupBson.FORMAT);
        schema.complete(live);
        List<CollectionSchema.IndexSpec> unsupported = schema.missing(live);
        for (CollectionSchema.IndexSpec index : missing) {
            report.accept("index " + index.name() + ": "
                    + (unsupported.contains(index) ? "skipped: this database does not keep it" : "built"));
        }
        if (missing.isEmpty()) {
            report.accept("indexes: up to date");
        }
        report.accept("validator: " + schema.validator().apply(startups));
    }

    private static void refuseDuplicates(MongoCollection<Document> live, List<CollectionSchema.IndexSpec> missing) {
        List<String> duplicates = missing.stream()
                .filter(CollectionSchema.IndexSpec::unique)
                .flatMap(index -> DuplicateFinder.blocking(live, index).stream())
                .toList();
        if (!duplicates.isEmpty()) {
            throw new CollectionSchema.IndexBlocked(
                    live.getNamespace() + " holds duplicates, so nothing was changed.\n  "
                            + String.join("\n  ", duplicates)
                            + "\nChange or delete all but one entry of each line, then migrate again.");
        }
    }
}
