package dev.soop.directory.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.directory.store.ResultPage;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.Arrays;
import java.util.List;
import org.bson.Document;

/** Times paging and search through the API, on the entries that the import has left. */
record ReadBenchmark(HttpClient client, int port) {
    private static final int RUNS = 5;

    static void run(int port, int rows) throws IOException, InterruptedException {
        ReadBenchmark reads = new ReadBenchmark(
                HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build(), port);
        String name = (String) Sample.entry(rows / 2).get("name");
        reads.time("first page", "");
        ResultPage late = new ResultPage(List.of(), new ResultPage.Cursor("zo", null));
        reads.time("late page", "?after=" + late.nextToken());
        reads.time("stale", "/stale");
        reads.time("part of a name", "?q=" + encode(name.substring(1, 8)));
        reads.time("no match", "?q=nowhere");
        reads.time("common word", "?q=robotics");
        reads.time("two letters", "?q=ka");
        reads.time("two letters, no match", "?q=xq");
        reads.time("count", "/count");
    }

    private void time(String what, String query) throws IOException, InterruptedException {
        long[] nanos = new long[RUNS];
        for (int run = 0; run < RUNS; run++) {
            long start = System.nanoTime();
            get(query);
            nanos[run] = System.nanoTime() - start;
        }
        Arrays.sort(nanos);
        System.out.printf("%-22s %,6d ms%n", what, nanos[RUNS / 2] / 1_000_000);
    }

    private Document get(String query) throws IOException, InterruptedException {
        URI uri = URI.create("http://127.0.0.1:" + port + "/api/startups" + query);
        HttpResponse<String> answer =
                client.send(HttpRequest.newBuilder(uri).build(), HttpResponse.BodyHandlers.ofString());
        if (answer.statusCode() != 200) {
            throw new IllegalStateException(query + " gave " + answer.statusCode() + ": " + answer.body());
        }
        return Document.parse(answer.body());
    }

    private static String encode(String text) {
        return URLEncoder.encode(text, UTF_8);
    }
}
