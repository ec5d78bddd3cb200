package dev.soop.directory.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import org.bson.Document;

/** A client of the directory. In bodies, single quotes stand for double ones. */
public record ApiClient(HttpClient client, int port, String authorization) {
    public static final String TOKEN = "Open-Sesame";
    public static final String STARTUPS = "/api/startups";
    public static final int MAX_BULK_BODY = StartupApi.MAX_BULK_BODY;

    public record JsonResponse(int status, HttpResponse<String> response) {
        public String text() {
            return response.body().strip().replace('"', '\'');
        }

        public Document json() {
            return Document.parse(response.body());
        }

        public String header(String name) {
            return response.headers().firstValue(name).orElse("");
        }

        public JsonResponse expect(int expected) {
            assertThat(status).as(response.body()).isEqualTo(expected);
            return this;
        }

        public void expectErrors(int expected, String... fields) {
            assertThat(expect(expected).json().get("errors", Document.class)).containsOnlyKeys(fields);
        }

        public List<Object> items(String field) {
            return expect(200).json().getList("items", Document.class).stream()
                    .map(item -> item.get(field))
                    .toList();
        }
    }

    public ApiClient(int port) {
        this(HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build(), port, "Bearer " + TOKEN);
    }

    /** The entry with this id, named after it. */
    public static String entry(Object id) {
        return "{'id': %s, 'name': 'N%s', 'website': 'w%s.example'}".formatted(id, id, id);
    }

    public ApiClient as(String otherAuthorization) {
        return new ApiClient(client, port, otherAuthorization);
    }

    public JsonResponse get(String path) {
        return send("GET", path, "");
    }

    public JsonResponse post(String body) {
        return send("POST", STARTUPS, body);
    }

    public JsonResponse send(String method, String path, String body) {
        return send(method, path, HttpRequest.BodyPublishers.ofString(body.replace('\'', '"')));
    }

    public JsonResponse send(String method, String path, HttpRequest.BodyPublisher body) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
                .timeout(Duration.ofMinutes(1))
                .method(method, body);
        if (!authorization.isEmpty()) {
            request.header("Authorization", authorization);
        }
        HttpResponse<String> response = client.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString())
                .join();
        return new JsonResponse(response.statusCode(), response);
    }

    public List<Object> ids() {
        return get(STARTUPS).items("id");
    }

    public void awaitHealth(int status) {
        await().atMost(Duration.ofMinutes(1))
                .ignoreExceptions()
                .until(() -> get("/health").status() == status);
    }
}
