package dev.soop.directory.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;

import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoDatabase;
import com.mongodb.client.model.InsertManyOptions;
import dev.soop.directory.Main;
import dev.soop.directory.config.AppSettings;
import dev.soop.directory.config.ConnectionSettings;
import dev.soop.directory.entry.PlainJson;
import dev.soop.directory.entry.StartupInput;
import dev.soop.directory.files.CsvWriter;
import dev.soop.directory.store.CollectionSchema;
import dev.soop.directory.store.StartupBson;
import dev.soop.directory.store.StartupCollection;
import dev.soop.directory.store.StartupStore;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.management.ManagementFactory;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.bson.Document;
import org.bson.RawBsonDocument;

/**
 * One request imports all the rows, and a bare loop inserts the same documents into a twin collection. They take turns
 * by slices, so that other load on the machine and the growth of the indexes hit both alike.
 */
public final class ImportBenchmark {
    private static final int SLICE = 50_000;
    private static final int BLOCK = 64 * 1024;
    private static final double GOAL = 0.75;

    /** The app reads whole blocks. This blank line fills the one that holds a slice's last row. */
    private static final String FILLER = " ".repeat(BLOCK) + "\n";

    private final ExportFormat format;
    private final MongoDatabase imported;
    private final MongoDatabase twin;
    private final CsvWriter sheet = new CsvWriter(new LinkedHashSet<>(Sample.FREE_FIELDS));

    private ImportBenchmark(ExportFormat format, MongoClient mongo) {
        this.format = format;
        this.imported = mongo.getDatabase("directory");
        this.twin = mongo.getDatabase("bare");
    }

    public static void main(String[] args) throws Exception {
        int rows = Integer.parseInt(args[0]);
        if (rows <= 0 || rows % SLICE != 0 || rows > 6_000_000) {
            throw new IllegalArgumentException("ROWS must be a multiple of " + SLICE + ", up to 6000000");
        }
        AppSettings settings = new AppSettings(System.getenv());
        Path log = Path.of(args[2], "app.log");
        // The default javaOptions, with a cap on the heap.
        Process app = new ProcessBuilder(
                        "java",
                        "-XX:TieredStopAtLevel=1",
                        "-XX:+UseSerialGC",
                        "-XX:-UsePerfData",
                        "-Xms64m",
                        "-XX:+ExitOnOutOfMemoryError",
                        "-Xmx256m",
                        "-Xlog:gc",
                        "-cp",
                        System.getenv("APP_CLASSPATH"),
                        Main.class.getName())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        double ratio;
        boolean quick;
        try (MongoClient mongo = MongoClients.create(ConnectionSettings.from(settings).client())) {
            int port = awaitReady(app, log);
            ImportBenchmark benchmark = new ImportBenchmark(ExportFormat.parse(args[1]), mongo);
            CollectionSchema schema = CollectionSchema.read(settings.schemaFile());
            for (MongoDatabase database : List.of(benchmark.imported, benchmark.twin)) {
                database.drop();
                new StartupCollection(database, StartupStore.LIVE, schema).create(Map.of());
                schema.complete(database.getCollection(StartupStore.LIVE));
            }
            ratio = benchmark.run(port, rows);
            benchmark.twin.drop();
            int heap = Pattern.compile("->(\\d+)M")
                    .matcher(Files.readString(log))
                    .results()
                    .mapToInt(after -> Integer.parseInt(after.group(1)))
                    .max()
                    .orElseThrow();
            System.out.printf(
                    "app: at most %d MB of heap after a collection, %d s of CPU%n",
                    heap, app.info().totalCpuDuration().orElseThrow().toSeconds());
            quick = ReadBenchmark.run(port, rows);
        } finally {
            app.destroy();
            app.waitFor();
        }
        System.exit(ratio >= GOAL && quick ? 0 : 1);
    }

    private double run(int port, int rows) throws Exception {
        HttpURLConnection request = (HttpURLConnection) URI.create("http://127.0.0.1:" + port + "/api/startups/import")
                .toURL()
                .openConnection(Proxy.NO_PROXY);
        request.setRequestProperty("Authorization", "Bearer " + System.getenv("ADMIN_TOKEN"));
        request.setDoOutput(true);
        request.setChunkedStreamingMode(BLOCK);
        double route = 0;
        double bare = 0;
        DoubleSummaryStatistics load = new DoubleSummaryStatistics();
        try (OutputStream body = request.getOutputStream()) {
            for (int from = 0; from < rows; from += SLICE) {
                boolean bareFirst = from / SLICE % 2 == 0;
                double bareSlice = bareFirst ? insertBare(from, body) : 0;
                double routeSlice = upload(from, body);
                bareSlice += bareFirst ? 0 : insertBare(from, body);
                route += routeSlice;
                bare += bareSlice;
                double now = ManagementFactory.getOperatingSystemMXBean().getSystemLoadAverage();
                load.accept(now);
                System.out.printf(
                        "%,9d rows  route %5.1f s  bare %5.1f s  load %4.1f%n",
                        from + SLICE, routeSlice, bareSlice, now);
            }
            body.write((format == ExportFormat.JSON ? "]" : "").getBytes(UTF_8));
        }
        Document answer = Document.parse(new String(request.getInputStream().readAllBytes(), UTF_8));
        if (answer.getInteger("inserted") != rows
                || imported.getCollection(StartupStore.LIVE).countDocuments() != rows) {
            throw new IllegalStateException("Not every row went in: " + answer.toJson());
        }
        System.out.printf(
                "%s: route %,.0f rows/s, bare %,.0f rows/s: %.0f%% (load %.1f to %.1f)%n",
                format, rows / route, rows / bare, 100 * bare / route, load.getMin(), load.getMax());
        return bare / route;
    }

    /** From the slice's first byte until its last row is stored and in the journal. */
    private double upload(int from, OutputStream body) throws Exception {
        StringBuilder text = new StringBuilder(from == 0 && format == ExportFormat.CSV ? sheet.header() : "");
        for (int row = from; row < from + SLICE; row++) {
            text.append(
                    switch (format) {
                        case CSV -> sheet.row(Sample.entry(row));
                        case JSONL -> PlainJson.write(Sample.entry(row)) + "\n";
                        case JSON -> (row == 0 ? "[" : ",\n") + PlainJson.write(Sample.entry(row));
                    });
        }
        byte[] bytes = text.append(FILLER).toString().getBytes(UTF_8);
        long start = System.nanoTime();
        body.write(bytes);
        body.flush();
        while (imported.getCollection(StartupStore.LIVE).estimatedDocumentCount() < from + SLICE) {
            if (since(start) > 600) {
                throw new IllegalStateException("The import has stalled, or refuses rows");
            }
            // Seldom enough not to slow the import, and so at most 2% late.
            Thread.sleep(Math.max(20, (long) (since(start) * 20)));
        }
        twin.getCollection("journal").insertOne(new Document());
        return since(start);
    }

    /** Only the calls of insertMany are timed: the documents are built and encoded before. */
    private double insertBare(int from, OutputStream waitingUpload) throws Exception {
        CompletableFuture<Double> seconds = CompletableFuture.supplyAsync(() -> {
            MongoCollection<RawBsonDocument> collection = twin.getCollection(StartupStore.LIVE, RawBsonDocument.class);
            List<RawBsonDocument> documents = IntStream.range(from, from + SLICE)
                    .mapToObj(row -> StartupBson.document(StartupInput.startup(Sample.entry(row), null)))
                    .map(FastBsonEncoder::of)
                    .toList();
            long start = System.nanoTime();
            for (int at = 0; at < SLICE; at += ImportBatch.MAX_ROWS) {
                collection.insertMany(
                        documents.subList(at, at + ImportBatch.MAX_ROWS), new InsertManyOptions().ordered(false));
            }
            return since(start);
        });
        while (true) {
            try {
                return seconds.get(5, SECONDS);
            } catch (TimeoutException stillAtIt) {
                // Keeps the app from taking the pause for a dead client.
                waitingUpload.write('\n');
                waitingUpload.flush();
            }
        }
    }

    private static int awaitReady(Process app, Path log) throws IOException, InterruptedException {
        while (app.isAlive()) {
            Matcher ready =
                    Pattern.compile("(?s)Listening on [0-9.]+:(\\d+).*Ready").matcher(Files.readString(log));
            if (ready.find()) {
                return Integer.parseInt(ready.group(1));
            }
            Thread.sleep(100);
        }
        throw new IllegalStateException("The app did not start:\n" + Files.readString(log));
    }

    private static double since(long start) {
        return (System.nanoTime() - start) / 1e9;
    }
}
