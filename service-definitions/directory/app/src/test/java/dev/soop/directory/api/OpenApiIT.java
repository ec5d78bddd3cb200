package dev.soop.directory.api;

import static dev.soop.directory.api.ApiClient.entry;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import dev.soop.directory.OnBothEngines;
import dev.soop.directory.api.ApiClient.JsonResponse;
import dev.soop.directory.config.AppSettings;
import io.javalin.Javalin;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class OpenApiIT extends OnBothEngines {
    private static final ObjectMapper JSON = new ObjectMapper();

    private final SchemaRegistry schemas = SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12);
    private final Set<String> succeeded = new HashSet<>();
    private JsonNode document;

    @BeforeEach
    void readDocument() throws IOException {
        document = JSON.readTree(
                api.as("").get("/openapi.json").expect(200).response().body());
    }

    @Test
    void itDescribesExactlyTheRegisteredRoutesButThePages() {
        Javalin javalin = Javalin.create(config ->
                new ApiRoutes(config.routes, new AppSettings(Map.of()), Optional::empty).register(index -> index));
        Set<String> registered = new TreeSet<>();
        javalin.unsafe.internalRouter.allHttpHandlers().forEach(route -> {
            registered.add(route.endpoint.method.name() + " " + route.endpoint.path);
        });
        registered.removeIf(route -> route.startsWith("HEAD "));

        assertThat(described()).isEqualTo(registered);
    }

    @Test
    void realAnswersOfEveryOperationFitIt() throws IOException {
        for (String path : List.of("/", "/health", "/openapi.json")) {
            check(200, "GET " + path, "");
        }
        for (String base : List.of("/api/startups", "/api/scratch/{scratch}/startups")) {
            String full = "{'id': 1, 'name': 'A', 'website': 'a.example', 'confirmed': '2001-01-01', 'x': [1, true],"
                    + " 'location': 'Oslo, Norway', '_contact': 'a@a.example'}";
            check(201, "POST " + base, full);
            check(409, "POST " + base, full);
            check(400, "POST " + base, "{");
            check(413, "POST " + base, " ".repeat(StartupApi.MAX_BODY + 1));
            check(422, "POST " + base, "{}");
            check(200, "POST " + base + "/bulk?ordered=false", "[" + entry(2) + ", " + entry(2) + "]");
            check(200, "POST " + base + "/import?mode=upsert&charset=utf-8", "name,website\nB,b.example\nC,no site\n");
            check(200, "POST " + base + "/import?dryRun=true&name=N&dates=dmy", "N,website\nB,b.example\n");
            check(204, "DELETE " + base + "?website=b.example", "");
            check(200, "GET " + base + "/count?by=city&country=NO", "");
            check(200, "GET " + base + "/stale?failing=true", "");
            check(400, "POST " + base + "/import", "");
            check(422, "POST " + base + "/import?mode=other", "");
            check(200, "GET " + base + "?limit=1&q=example&after=", "");
            check(422, "GET " + base + "?limit=0", "");
            check(200, "GET " + base + "/count?website=a.example", "");
            check(200, "GET " + base + "/stale?days=1&limit=5", "");
            for (String format : List.of("json", "jsonl", "csv")) {
                check(200, "GET " + base + "/export?format=" + format, "");
            }
            check(200, "GET " + base + "/{id}", "");
            check(200, "PUT " + base + "/{id}", entry(1));
            check(200, "PATCH " + base + "/{id}", "{'x': null, 'y': 1.5}");
            check(200, "POST " + base + "/{id}/confirm", "");
            check(204, "DELETE " + base + "/{id}", "");
            check(404, "GET " + base + "/{id}", "");
        }
        check(204, "DELETE /api/scratch/{scratch}", "");
        assertThat(succeeded).isEqualTo(described());
        for (String route : described()) {
            JsonResponse answer = send(api.as(""), route, "");
            assertThat(answer.status() == 401)
                    .as(route + " needs the token")
                    .isEqualTo(!operation(route).path("security").isEmpty());
            assertFits(route, answer);
        }
    }

    private void check(int status, String request, String body) throws IOException {
        String[] parts = request.split("[?&]");
        JsonNode operation = operation(parts[0]);
        Set<String> parameters = new HashSet<>();
        operation
                .path("parameters")
                .forEach(one -> parameters.add(resolved(one).path("name").asText()));
        for (int at = 1; at < parts.length; at++) {
            assertThat(parameters).as(request).contains(parts[at].split("=")[0]);
        }
        assertFits(parts[0], send(api, request, body).expect(status));
        if (status < 300) {
            succeeded.add(parts[0]);
            assertThat(operation.has("requestBody")).as(request).isEqualTo(!body.isEmpty());
            assertValid(request, operation.at("/requestBody/content/application~1json"), body.replace('\'', '"'));
        }
    }

    private void assertFits(String route, JsonResponse answer) throws IOException {
        JsonNode response = resolved(operation(route).at("/responses/" + answer.status()));
        assertThat(response.isObject())
                .as(route + " describes " + answer.status())
                .isTrue();
        if (answer.status() != 204) {
            JsonNode media =
                    response.path("content").path(answer.header("Content-Type").split(";")[0]);
            assertThat(media.isObject()).as(route + " describes its type").isTrue();
            assertValid(route, media, answer.response().body());
        }
    }

    private void assertValid(String route, JsonNode media, String json) throws IOException {
        if (media.has("schema")) {
            ObjectNode schema = media.get("schema").deepCopy();
            schema.set("components", document.get("components"));
            assertThat(schemas.getSchema(schema).validate(JSON.readTree(json)))
                    .as(route + ": " + json)
                    .isEmpty();
        }
    }

    private static JsonResponse send(ApiClient client, String request, String body) {
        String[] parts = request.replace("{scratch}", "a").replace("{id}", "1").split(" ");
        return client.send(parts[0], parts[1], body);
    }

    private JsonNode operation(String route) {
        String[] parts = route.split(" ");
        return document.path("paths").path(parts[1]).path(parts[0].toLowerCase(Locale.ROOT));
    }

    private JsonNode resolved(JsonNode node) {
        return node.has("$ref") ? document.at(node.get("$ref").asText().substring(1)) : node;
    }

    private Set<String> described() {
        Set<String> routes = new TreeSet<>();
        for (Map.Entry<String, JsonNode> path : document.get("paths").properties()) {
            path.getValue().properties().stream()
                    .filter(member -> member.getValue().has("responses"))
                    .forEach(member -> routes.add(member.getKey().toUpperCase(Locale.ROOT) + " " + path.getKey()));
        }
        return routes;
    }
}
