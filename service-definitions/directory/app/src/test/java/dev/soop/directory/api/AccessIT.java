package dev.soop.directory.api;

import static dev.soop.directory.api.ApiClient.STARTUPS;
import static dev.soop.directory.api.ApiClient.entry;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.directory.OnBothEngines;
import dev.soop.directory.api.ApiClient.JsonResponse;
import java.util.List;
import org.bson.Document;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AccessIT extends OnBothEngines {
    @ParameterizedTest
    @ValueSource(
            strings = {"", "Bearer", "Bearer wrong", "Bearer open-sesame", "Bearer Open-Sesame2", "Basic Open-Sesame"})
    void withoutTheTokenOnlyTheLiveCollectionCanBeReadAndNothingWritten(String authorization) {
        String before = api.post(entry(1)).expect(201).text();
        ApiClient guest = api.as(authorization);
        for (String request : List.of(
                "POST /api/startups",
                "POST /api/startups/",
                "POST /api/startups/bulk",
                "PUT /api/startups/1",
                "PATCH /api/startups/1",
                "DELETE /api/startups/1",
                "GET /api/scratch/a/startups",
                "POST /api/scratch/a/startups",
                "DELETE /api/scratch/a")) {
            JsonResponse refused = guest.send(request.split(" ")[0], request.split(" ")[1], "");
            refused.expectErrors(401, "authorization");
            assertThat(refused.header("WWW-Authenticate")).isEqualTo("Bearer");
        }
        assertThat(guest.get(STARTUPS + "/1").text()).isEqualTo(before);
    }

    @Test
    void theIndexLeadsToRoutesThatWorkAndOthersAreRefusedInJson() {
        Document index = api.as("").get("/").expect(200).json();
        List.of("startups", "count", "health")
                .forEach(link -> api.as("").get(index.getString(link)).expect(200));
        api.get("/nowhere").expectErrors(404, "path");
        api.send("HEAD", STARTUPS + "/1", "").expect(404);
        JsonResponse wrongMethod = api.send("DELETE", STARTUPS, "");
        wrongMethod.expectErrors(405, "method");
        assertThat(wrongMethod.header("Allow").split(", ")).containsExactlyInAnyOrder("GET", "HEAD", "POST");
    }

    @Test
    void aScratchCollectionIsApartFromTheLiveOneAndCanBeDropped() {
        api.post(entry(1)).expect(201);
        String scratch = "/api/scratch/a1";
        assertThat(api.send("POST", scratch + "/startups", entry(1)).expect(201).header("Location"))
                .isEqualTo(scratch + "/startups/1");
        api.send("POST", scratch + "/startups", entry(1)).expectErrors(409, "id", "name", "website");
        api.send("DELETE", scratch, "").expect(204);
        api.send("DELETE", scratch, "").expect(204);
        api.send("DELETE", "/api/scratch/a.b", "").expectErrors(422, "scratch");
        assertThat(api.get(scratch + "/startups").items("id")).isEmpty();
        assertThat(app.collections()).containsExactly("startups");
        assertThat(api.ids()).containsExactly("1");
    }
}
