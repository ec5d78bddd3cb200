package dev.soop.directory.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.directory.store.ResultPage;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Times paging and search through the API and the pages, on the entries that the import has left. */
record ReadBenchmark(HttpClient client, int port) {
    private static final String API = "/api/startups";
    private static final int RUNS = 5;
    private static final int GOAL_MS = 200;

    /** Returns whether every search met the goal. Counts have none. */
    static boolean run(int port, int rows) throws IOException, InterruptedException {
        ReadBenchmark reads = new ReadBenchmark(
                HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build(), port);
        String name = (String) Sample.entry(rows / 2).get("name");
        reads.time("first page", API);
        ResultPage late = new ResultPage(List.of(), new ResultPage.Cursor("zo", null));
        reads.time("late page", API + "?after=" + late.nextToken());
        reads.time("stale", API + "/stale");
        reads.time("count", API + "/count?by=city");
        List<String> texts = List.of(
                name.substring(1, 8), "nowhere", "robotics", "cafe", "yonder", "robotics labs", "example.example",
                "e", "y", "#", "ka", "yo", "xq", "kak", "xqz");
        List<String> searches = new ArrayList<>(texts.stream().map(text -> "?q=" + encode(text)).toList());
        searches.addAll(List.of(
                "?city=zurich", "?country=NO", "?city=oslo&country=BR", "?city=oslo&q=yo", "?country=NO&q=xq", "?country=US&q=.no.", "?city=austin&q=.no.", "?city=oslo&q=.test"));
        long slowest = 0;
        for (String search : searches) {
            slowest = Math.max(slowest, reads.time("search", API + search));
            slowest = Math.max(slowest, reads.time("page", "/startups" + search));
        }
        for (String query : List.of("", "?city=oslo", "?q=ka", "?q=robotics", "?q=example")) {
            reads.time("count", API + "/count" + query);
        }
        return slowest <= GOAL_MS;
    }

    /** Returns the median. */
    private long time(String what, String query) throws IOException, InterruptedException {
        long[] millis = new long[RUNS];
        for (int run = 0; run < RUNS; run++) {
            long start = System.nanoTime();
            get(query);
            millis[run] = (System.nanoTime() - start) / 1_000_000;
        }
        long first = millis[0];
        Arrays.sort(millis);
        System.out.printf("%-10s %-42s %,6d ms, the first time %,6d%n", what, query, millis[RUNS / 2], first);
        return millis[RUNS / 2];
    }

    private void get(String query) throws IOException, InterruptedException {
        URI uri = URI.create("http://127.0.0.1:" + port + query);
        HttpResponse<String> answer =
                client.send(HttpRequest.newBuilder(uri).build(), HttpResponse.BodyHandlers.ofString());
        if (answer.statusCode() != 200) {
            throw new IllegalStateException(query + " gave " + answer.statusCode() + ": " + answer.body());
        }
    }

    private static String encode(String text) {
        return URLEncoder.encode(text, UTF_8);
    }
}
