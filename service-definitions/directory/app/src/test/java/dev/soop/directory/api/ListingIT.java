package dev.soop.directory.api;

import static dev.soop.directory.api.ApiClient.STARTUPS;
import static dev.soop.directory.api.ApiClient.entry;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.directory.OnBothEngines;
import dev.soop.directory.api.ApiClient.JsonResponse;
import dev.soop.directory.entry.ConfirmedTime;
import java.net.URLEncoder;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ListingIT extends OnBothEngines {
    @Test
    void pagesFollowTheNamesAndSurviveADeletedEntry() {
        add("delta", "Écho", "Alpha", "CHARLIE", "bravo", "日本");
        JsonResponse first = api.get(STARTUPS + "?q=&website=&after=&limit=2");
        assertThat(first.items("name")).containsExactly("Alpha", "bravo");
        api.send("DELETE", STARTUPS + "/" + first.items("id").get(1), "").expect(204);
        JsonResponse second =
                api.get(STARTUPS + "?limit=2&after=" + first.json().get("next"));
        assertThat(second.items("name")).containsExactly("CHARLIE", "delta");
        JsonResponse last = api.get(STARTUPS + "?limit=2&after=" + second.json().get("next"));
        assertThat(last.items("name")).containsExactly("Écho", "日本");
        assertThat(last.json()).containsEntry("next", null);
    }

    @Test
    void aPageOfLargeEntriesEndsEarlyAndTheNextHasTheRest() {
        String fields = IntStream.range(0, 40)
                .mapToObj(n -> ", 'f" + n + "': '" + "x".repeat(5000) + "'")
                .collect(joining());
        IntStream.range(0, 12)
                .forEach(n -> api.post(entry(n).replace("}", fields + "}")).expect(201));
        JsonResponse first = api.get(STARTUPS);
        assertThat(first.items("id")).hasSize(10);
        assertThat(api.get(STARTUPS + "?after=" + first.json().get("next")).items("id"))
                .hasSize(2);
    }

    @Test
    void searchResultsArePagedByName() {
        add("Delta Robotics", "Other", "alpha robotics", "Charlie ROBOTICS");
        for (String query : List.of("?limit=2&q=robotics", "?limit=2&q=ti")) {
            JsonResponse first = api.get(STARTUPS + query);
            assertThat(first.items("name")).containsExactly("alpha robotics", "Charlie ROBOTICS");
            JsonResponse last =
                    api.get(STARTUPS + query + "&after=" + first.json().get("next"));
            assertThat(last.items("name")).containsExactly("Delta Robotics");
            assertThat(last.json()).containsEntry("next", null);
        }
        api.send("PATCH", STARTUPS + "/" + api.ids().get(3), "{'name': 'Renamed'}")
                .expect(200);
        assertThat(found("q", "renamed")).containsExactly("Renamed");
    }

    @Test
    void staleEntriesComeOldestFirstUntilTheyAreConfirmed() {
        Instant start = ConfirmedTime.now();
        List<String> dates = List.of(
                "2021-03-01",
                "2021-03-01T01:00:00+01:00",
                "2020-01-01T00:00:00.5Z",
                "" + start.minus(Duration.ofDays(40)));
        for (int n = 0; n < dates.size(); n++) {
            api.post(entry(n).replace("}", ", 'confirmed': '" + dates.get(n) + "'}"))
                    .expect(201);
        }
        assertThat(confirmed(api.post(entry(4)))).isBetween(start, Instant.now());
        String stale = STARTUPS + "/stale";
        assertThat(api.get(stale + "?days=30").items("id")).containsExactly("2", "0", "1", "3");
        assertThat(api.get(stale + "?days=0").items("id")).hasSize(5);
        JsonResponse first = api.get(stale + "?limit=2");
        assertThat(first.items("confirmed")).containsExactly("2020-01-01T00:00:00.500Z", "2021-03-01T00:00:00Z");

        api.as("").send("POST", STARTUPS + "/2/confirm", "").expect(401);
        api.send("POST", STARTUPS + "/9/confirm", "").expectErrors(404, "id");
        assertThat(confirmed(api.send("POST", STARTUPS + "/0/confirm", ""))).isBetween(start, Instant.now());
        JsonResponse last = api.get(stale + "?limit=2&after=" + first.json().get("next"));
        assertThat(last.items("id")).containsExactly("1");
        assertThat(last.json()).containsEntry("next", null);

        api.send("PUT", STARTUPS + "/1", entry(1)).expect(200);
        api.send("PATCH", STARTUPS + "/2", "{'city': 'Oslo', 'confirmed': null}")
                .expect(200);
        api.send("PATCH", STARTUPS + "/4", "{'confirmed': '2019-01-01'}").expect(200);
        for (String bad : List.of("true", "'yes'", "'2021-02-30'", "'2021-02-01T10:00'", "'9999-01-01'")) {
            api.send("PATCH", STARTUPS + "/1", "{'confirmed': " + bad + "}").expectErrors(422, "confirmed");
        }
        assertThat(api.get(stale).items("id")).containsExactly("4", "2", "1");
        for (String query : List.of("days=-1", "days=36501", "days=x", "limit=0", "after=1.YQ", "after=x.1")) {
            api.get(stale + "?" + query).expectErrors(422, query.substring(0, query.indexOf('=')));
        }
    }

    @Test
    void searchTextIsNeverAPattern() {
        add("Acme Labs", "C++ (Café) 🚀", "a.*", "$ne", "x\\\\E|y");
        assertThat(found("q", " ME LA")).containsExactly("Acme Labs");
        assertThat(found("q", "++ (CAFÉ) 🚀")).containsExactly("C++ (Café) 🚀");
        assertThat(found("q", ".*")).containsExactly("a.*");
        assertThat(found("q", "$")).containsExactly("$ne");
        assertThat(found("q", "\\E|")).containsExactly("x\\E|y");
        for (String nowhere : List.of("^a", "[", "\0", "{\"$ne\": null}")) {
            assertThat(found("q", nowhere)).isEmpty();
        }
    }

    @Test
    void searchIgnoresAccentsEitherWayAndDuplicatesDoNot() {
        add("Café Zürich", "Cafe Zurich", "Łódź Smørrebrød", "ガス");
        api.post("{'name': 'Books', 'website': 'bücher.example/k%C3%B6ln'}").expect(201);
        for (String text : List.of("cafe zur", "CAFÉ ZÜR", "fe", "fé", "ric")) {
            assertThat(found("q", text)).containsExactly("Cafe Zurich", "Café Zürich");
        }
        assertThat(found("q", "lodz smorrebrod")).containsExactly("Łódź Smørrebrød");
        assertThat(found("q", "カス")).isEmpty();
        for (String text : List.of("bucher", "koln", "xn--bcher", "https://bücher.example/köln")) {
            assertThat(found("q", text)).containsExactly("Books");
        }
    }

    @Test
    void placesAreFilteredAndCountedHoweverTheyAreSpelled() {
        List<String> places = List.of(
                "'city': 'Zürich', 'country': 'CH'",
                "'City': 'ZURICH', 'Country': 'Schweiz'",
                "'hq': 'Zürich, Switzerland'",
                "'city': 'Oslo', 'country': 'Norway'",
                "'country': 'Atlantis'",
                "'city': 7");
        for (int n = 0; n < places.size(); n++) {
            api.post(entry(n).replace("}", ", " + places.get(n) + "}")).expect(201);
        }
        assertThat(found("city", "zurich")).containsExactly("N0", "N1", "N2");
        assertThat(found("country", "che")).containsExactly("N0", "N1", "N2");
        assertThat(found("country", "atlantis")).containsExactly("N4");
        assertThat(api.get(STARTUPS + "?city=Oslo&country=CH").items("id")).isEmpty();
        assertThat(api.get(STARTUPS + "?city=Zurich&q=n1").items("id")).containsExactly("1");
        assertThat(api.get(STARTUPS + "/count?by=country").text())
                .startsWith(
                        "{'count':6,'places':[{'name':'Switzerland','count':3},{'name':'Atlantis','count':1},{'name':'Norway','count':1}]");
        assertThat(api.get(STARTUPS + "/count?by=city&country=CH").text())
                .startsWith("{'count':3,'places':[{'name':'Zürich','count':3}]");
        assertThat(api.get(STARTUPS + "/count?by=city&q=n3").text())
                .startsWith("{'count':1,'places':[{'name':'Oslo','count':1}]");
        api.get(STARTUPS + "/count?by=planet").expectErrors(422, "by");

        api.send("PATCH", STARTUPS + "/0", "{'city': 'Bern'}").expect(200);
        api.send("PUT", STARTUPS + "/1", entry(1)).expect(200);
        assertThat(found("city", "Zürich")).containsExactly("N2");
        assertThat(found("city", "bern")).containsExactly("N0");
    }

    @Test
    void anEntryIsRemovedByItsWebsiteAndByNothingVaguer() {
        add("A", "B");
        api.as("").send("DELETE", STARTUPS + "?website=w0.example", "").expect(401);
        api.send("DELETE", STARTUPS + "?website=", "").expectErrors(422, "website");
        api.send("DELETE", STARTUPS + "?website=w0.example&city=Oslo", "").expectErrors(422, "query");
        api.send("DELETE", STARTUPS + "?website=0.example", "").expectErrors(404, "website");
        api.send("DELETE", STARTUPS + "?website=HTTPS://www.W0.example/", "").expect(204);
        assertThat(api.get(STARTUPS).items("name")).containsExactly("B");
    }

    @Test
    void aWebsiteIsFoundInAnySpelling() {
        add("A", "B");
        assertThat(found("website", "HTTPS://www.W1.example/")).containsExactly("B");
        assertThat(found("q", "https://www.W1.example/")).containsExactly("B");
        assertThat(found("q", "0.EXAM")).containsExactly("A");
        assertThat(found("website", "1.example")).isEmpty();
        assertThat(api.get(STARTUPS + "?q=w0&website=w1.example").items("id")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "limit=0",
                "limit=1001",
                "limit=-1",
                "limit=x",
                "limit=99999999999",
                "after=x",
                "after=1.*",
                "website=x"
            })
    void aBadParameterIsNamed(String query) {
        api.get(STARTUPS + "?" + query).expectErrors(422, query.split("=")[0]);
    }

    private static Instant confirmed(JsonResponse answer) {
        return Instant.parse(answer.json().getString("confirmed"));
    }

    private void add(String... names) {
        for (int n = 0; n < names.length; n++) {
            api.post("{'name': '" + names[n] + "', 'website': 'w" + n + ".example'}")
                    .expect(201);
        }
    }

    private List<Object> found(String parameter, String value) {
        String query = "?" + parameter + "=" + URLEncoder.encode(value, UTF_8);
        List<Object> names = api.get(STARTUPS + query).items("name");
        assertThat(api.get(STARTUPS + "/count" + query).json()).as(query).containsEntry("count", names.size());
        return names;
    }
}
