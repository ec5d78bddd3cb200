package dev.soop.directory.api;

import static dev.soop.directory.api.ApiClient.STARTUPS;
import static dev.soop.directory.api.ApiClient.entry;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.directory.OnBothEngines;
import dev.soop.directory.api.ApiClient.JsonResponse;
import dev.soop.directory.entry.FreeFields;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.bson.Document;
import org.junit.jupiter.api.Test;

class RacesIT extends OnBothEngines {
    @Test
    void ofFiftyPostsOfOneWebsiteExactlyOneWins() throws Exception {
        assertThat(atOnce(50, n -> api.post("{'name': 'N" + n + "', 'website': 'example.com#" + n + "'}")))
                .isEqualTo(Map.of(201, 1L, 409, 49L));
        assertThat(api.ids()).hasSize(1);
    }

    @Test
    void ofManyPatchesToOneNameExactlyOneWins() throws Exception {
        IntStream.range(0, 20).forEach(n -> api.post(entry(n)).expect(201));
        assertThat(atOnce(20, n -> api.send("PATCH", STARTUPS + "/" + n, "{'name': 'Same'}")))
                .isEqualTo(Map.of(200, 1L, 409, 19L));
        assertThat(api.get(STARTUPS).items("name")).hasSize(20).containsOnlyOnce("Same");
    }

    @Test
    void patchesOfDifferentFieldsAllLastUpToTheLimit() throws Exception {
        String nearlyFull = IntStream.range(50, FreeFields.MAX_FIELDS)
                .mapToObj(n -> ", 'g" + n + "': 1")
                .collect(joining());
        String path = api.post(entry(1).replace("}", nearlyFull + "}")).header("Location");
        assertThat(atOnce(60, n -> api.send("PATCH", path, "{'f" + n + "': true}")))
                .isEqualTo(Map.of(200, 50L, 422, 10L));
        Document full = api.get(path).json();
        assertThat(full).hasSize(4 + FreeFields.MAX_FIELDS);
        String present = List.copyOf(full.keySet()).get(4);
        api.send("PATCH", path, "{'" + present + "': false}").expect(200);
        api.send("PATCH", path, "{'" + present + "': null, 'other': 1}").expect(200);
        api.send("PUT", path, full.append("extra", 1).toJson()).expectErrors(422, "body");
    }

    /** How often each status came. */
    private Map<Integer, Long> atOnce(int count, IntFunction<JsonResponse> request) throws Exception {
        ExecutorService threads = Executors.newFixedThreadPool(count);
        CountDownLatch gate = new CountDownLatch(count);
        List<Callable<Integer>> calls = IntStream.range(0, count)
                .<Callable<Integer>>mapToObj(n -> () -> {
                    gate.countDown();
                    gate.await();
                    return request.apply(n).status();
                })
                .toList();
        try {
            Map<Integer, Long> statuses = new HashMap<>();
            for (Future<Integer> status : threads.invokeAll(calls)) {
                statuses.merge(status.get(), 1L, Long::sum);
            }
            return statuses;
        } finally {
            threads.shutdownNow();
        }
    }
}
