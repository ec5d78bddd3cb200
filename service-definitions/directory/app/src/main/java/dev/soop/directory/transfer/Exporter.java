package dev.soop.directory.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoCursor;
import com.mongodb.client.model.Projections;
import com.mongodb.client.model.Sorts;
import dev.soop.directory.entry.PlainJson;
import dev.soop.directory.entry.RequestError;
import dev.soop.directory.entry.Startup;
import dev.soop.directory.files.CsvWriter;
import dev.soop.directory.store.StartupBson;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.time.Instant;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.apiguardian.api.API;
import org.bson.Document;

/** Writes one collection of startups as a file, in the order of the ids, which no edit changes. */
@API(status = API.Status.INTERNAL)
public record Exporter(MongoCollection<Document> collection, Instant staleUntil) {
    /** A quote that is never closed: neither JSON nor CSV, whoever reads it. */
    static final String BROKEN = "\"THE EXPORT FAILED HERE, AND THIS FILE IS INCOMPLETE";

    private static final int MAX_COLUMNS = 1000;
    private static final int BATCH = 1000;

    /** @param opening asked only once the database has answered, so that until then a failure can be told plainly */
    public void write(ExportFormat format, Supplier<OutputStream> opening) throws IOException {
        CsvWriter sheet = new CsvWriter(format == ExportFormat.CSV ? freeFields() : Set.of());
        try (MongoCursor<Document> found = collection
                .find()
                .projection(StartupBson.SHOWN)
                .sort(Sorts.ascending(StartupBson.ID))
                .batchSize(BATCH)
                .cursor()) {
            Writer out = new BufferedWriter(new OutputStreamWriter(opening.get(), UTF_8));
            try {
                out.write(format == ExportFormat.CSV ? sheet.header() : format == ExportFormat.JSON ? "[" : "");
                for (boolean first = true; found.hasNext(); first = false) {
                    Map<String, Object> fields =
                            StartupBson.startup(found.next()).fields(staleUntil);
                    out.write(
                            switch (format) {
                                case JSON -> (first ? "\n" : ",\n") + PlainJson.write(fields);
                                case JSONL -> PlainJson.write(fields) + "\n";
                                case CSV -> sheet.row(fields);
                            });
                }
                out.write(format == ExportFormat.JSON ? "\n]\n" : "");
            } catch (RuntimeException e) {
                out.write(BROKEN);
                out.flush();
                throw e;
            }
            out.flush();
        }
    }

    /** A pass of its own, since the header comes first. */
    private Set<String> freeFields() {
        Set<String> fields = new LinkedHashSet<>();
        collection
                .find()
                .projection(Projections.include(StartupBson.DETAILS))
                .batchSize(BATCH)
                .forEach(found -> {
                    fields.addAll(StartupBson.startup(found).details().keySet());
                    if (fields.size() > MAX_COLUMNS) {
                        throw RequestError.invalid(
                                "format", "csv would need more than " + MAX_COLUMNS + " columns; use json or jsonl");
                    }
                });
        fields.addAll(Startup.READ_ONLY);
        return fields;
    }
}
