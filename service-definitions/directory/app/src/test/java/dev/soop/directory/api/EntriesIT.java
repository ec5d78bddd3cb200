package dev.soop.directory.api;

import static dev.soop.directory.api.ApiClient.STARTUPS;
import static dev.soop.directory.api.ApiClient.entry;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.directory.OnBothEngines;
import dev.soop.directory.api.ApiClient.JsonResponse;
import java.io.ByteArrayInputStream;
import java.net.http.HttpRequest;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EntriesIT extends OnBothEngines {
    @Test
    void anEntryIsCreatedReadReplacedPatchedAndDeleted() {
        String fields = "'name':'Café 🚀','website':'https://Acme.example/','founded':2019,'tags':['a',1.5,true]}";
        JsonResponse created = api.post("{" + fields).expect(201);
        String id = created.json().getString("id");
        String path = created.header("Location");
        assertThat(id).matches("[0-9a-f]{24}");
        assertThat(path).isEqualTo(STARTUPS + "/" + id);
        String confirmed = created.json().getString("confirmed");
        assertThat(api.get(path).text())
                .isEqualTo("{'id':'" + id + "',"
                        + fields.replace("'founded'", "'confirmed':'" + confirmed + "','founded'"))
                .isEqualTo(created.text());

        api.send("PUT", path, "{'name': ' Acme ', 'website': 'acme.example', 'city': 'Oslo', 'size': 3}")
                .expect(200);
        JsonResponse patched = api.send("PATCH", path, "{'name': 'ACME', 'city': null, 'Año de alta': 2020}")
                .expect(200);
        assertThat(patched.json())
                .isEqualTo(api.get(path).json())
                .containsExactlyInAnyOrderEntriesOf(Map.of(
                        "id",
                        id,
                        "name",
                        "ACME",
                        "website",
                        "acme.example",
                        "confirmed",
                        confirmed,
                        "size",
                        3,
                        "Año de alta",
                        2020));
        assertThat(api.send("PATCH", path, "{}").json()).isEqualTo(patched.json());
        assertThat(api.send("PUT", path, patched.text()).json()).isEqualTo(patched.json());

        api.send("DELETE", path, "").expect(204);
        api.get(path).expectErrors(404, "id");
    }

    @ParameterizedTest
    @ValueSource(strings = {"GET", "PUT", "PATCH", "DELETE"})
    void anUnknownOrMalformedIdIsNotFound(String method) {
        api.post(entry(1)).expect(201);
        for (String id : List.of("2", "0123456789abcdef01234567", "%24ne", "a%20b", "x".repeat(65))) {
            api.send(method, STARTUPS + "/" + id, "{'name': 'A', 'website': 'a.example', 'x': 1}")
                    .expectErrors(404, "id");
        }
        assertThat(api.ids()).containsExactly("1");
    }

    @Test
    void aDuplicateNamesEveryFieldThatIsTaken() {
        api.post("{'id': 1, 'name': 'Acme', 'website': 'example.com'}").expect(201);
        api.post("{'_id': '1', 'name': 'B', 'website': 'b.example'}").expectErrors(409, "id");
        api.post("{'name': ' ACME ', 'website': 'b.example'}").expectErrors(409, "name");
        api.post("{'name': 'B', 'website': 'HTTPS://www.Example.com/'}").expectErrors(409, "website");
        api.post("{'name': 'acme', 'website': 'example.com'}").expectErrors(409, "name", "website");
        assertThat(api.ids()).containsExactly("1");
    }

    @ParameterizedTest
    @ValueSource(strings = {"PUT", "PATCH"})
    void aRefusedChangeLeavesTheEntryAndAnAcceptedOneFreesItsKeys(String method) {
        api.post(entry(1)).expect(201);
        String before = api.post(entry(2)).expect(201).text();
        String path = STARTUPS + "/2";
        api.send(method, path, "{'name': 'n1', 'website': 'w2.example', 'x': 1}")
                .expectErrors(409, "name");
        api.send(method, path, "{'name': 'New', 'website': 'www.w1.example'}").expectErrors(409, "website");
        api.send(method, path, "{'name': null, 'website': ''}").expectErrors(422, "name", "website");
        api.send(method, path, entry(3)).expectErrors(422, "id");
        assertThat(api.get(path).text()).isEqualTo(before);

        api.send(method, path, "{'name': 'New', 'website': 'new.example'}").expect(200);
        api.post("{'name': 'N2', 'website': 'w2.example'}").expect(201);
        api.post("{'name': 'new', 'website': 'new.example'}").expectErrors(409, "name", "website");
    }

    @Test
    void everyFaultyFieldIsReportedAtOnce() {
        api.post("{}").expectErrors(422, "name", "website");
        api.post(
                        "{'id': 1.5, 'name': {'$ne': null}, 'website': 7, '$set': 1, 'a.b': 1, 'c': {'d': 1}, 'e': [null], 'f': 1e999}")
                .expectErrors(422, "id", "name", "website", "$set", "a.b", "c", "e", "f");
        api.post("{'id': 'count', 'name': 'A', 'website': 'a.example'}").expectErrors(422, "id");
        assertThat(api.ids()).isEmpty();
    }

    @Test
    void freeFieldsAreOnlyData() {
        api.post(entry(1)).expect(201);
        JsonResponse patched = api.send("PATCH", STARTUPS + "/1", "{'nameKey': 'other', 'details': '$name'}");
        assertThat(patched.json()).containsEntry("nameKey", "other").containsEntry("details", "$name");
        api.post("{'name': 'N1', 'website': 'b.example', 'nameKey': 'b'}").expectErrors(409, "name");
    }

    @Test
    void aBodyThatIsNoJsonObjectIsRefused() {
        for (String body : List.of("", "{", "name=a", entry(1) + entry(2), "{'name': 'A', 'name': 'B'}")) {
            api.post(body).expectErrors(400, "body");
        }
        byte[] latin1 = "{\"name\": \"Café\", \"website\": \"a.example\"}".getBytes(ISO_8859_1);
        api.send("POST", STARTUPS, HttpRequest.BodyPublishers.ofByteArray(latin1))
                .expectErrors(400, "body");
        for (String body : List.of("null", "[]", "7", "[".repeat(50_000))) {
            api.post(body).expectErrors(422, "body");
        }
        api.post("\uFEFF" + entry(1)).expect(201);
    }

    @Test
    void limitsHoldToTheCharacter() {
        String body = "{'name': '%s', 'website': 'a.example/%s', 'text': '%s', 'list': [%s1]}";
        api.post(body.formatted("🚀".repeat(201), "é".repeat(1991), "x".repeat(5001), "1,".repeat(100)))
                .expectErrors(422, "name", "website", "text", "list");
        api.post(body.formatted("🚀".repeat(200), "é".repeat(1990), "x".repeat(5000), "1,".repeat(99)))
                .expect(201);

        String largest = entry(1) + " ".repeat(StartupApi.MAX_BODY - entry(1).length());
        byte[] tooLarge = (largest + " ").getBytes(UTF_8);
        api.send("POST", STARTUPS, HttpRequest.BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(tooLarge)))
                .expectErrors(413, "body");
        api.post(largest).expect(201);
    }
}
