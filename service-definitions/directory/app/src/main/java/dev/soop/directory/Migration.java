package dev.soop.directory;

import com.mongodb.client.MongoCollection;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.bson.Document;

/** Gives the live collection this release's schema. Each step can be repeated, and none shuts out the release before. */
record Migration(Startups startups) {
    void run(Consumer<String> report) {
        MongoCollection<Document> live = startups.collection();
        Schema schema = startups.schema();
        List<Schema.Index> missing = schema.missing(live);
        if (startups.database().listCollectionNames().into(new ArrayList<>()).contains(startups.name())) {
            refuseDuplicates(live, missing);
        } else {
            schema.validator().create(startups.database(), startups.name());
        }
        // The unique indexes come first: a duplicate written since the check then still finds the entries unchanged.
        schema.ensure(live);
        // Before the other indexes, which are quicker to build than to update.
        report.accept("entries: " + Upgrade.run(live) + " upgraded to format " + Stored.FORMAT);
        schema.complete(live);
        List<Schema.Index> unsupported = schema.missing(live);
        for (Schema.Index index : missing) {
            report.accept("index " + index.name() + ": "
                    + (unsupported.contains(index) ? "skipped: this database does not keep it" : "built"));
        }
        if (missing.isEmpty()) {
            report.accept("indexes: up to date");
        }
        report.accept("validator: " + schema.validator().apply(startups.database(), startups.name()));
    }

    private static void refuseDuplicates(MongoCollection<Document> live, List<Schema.Index> missing) {
        List<String> duplicates = missing.stream()
                .filter(Schema.Index::unique)
                .flatMap(index -> Duplicates.blocking(live, index).stream())
                .toList();
        if (!duplicates.isEmpty()) {
            throw new Schema.Blocked(live.getNamespace() + " holds duplicates, so nothing was changed.\n  "
                    + String.join("\n  ", duplicates)
                    + "\nChange or delete all but one entry of each line, then migrate again.");
        }
    }
}
