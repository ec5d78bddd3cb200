package dev.soop.directory.api;

import static dev.soop.directory.api.ApiClient.STARTUPS;
import static dev.soop.directory.api.ApiClient.entry;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.directory.OnBothEngines;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.bson.Document;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BulkIT extends OnBothEngines {
    private static final String ONE_AGAIN = "{'id': '1', 'name': 'Other', 'website': 'other.example'}";
    private static final String INVALID = "{'name': 'No website'}";

    @ParameterizedTest
    @ValueSource(strings = {"", "?ordered=", "?ordered=true"})
    void inOrderADuplicateStopsTheRest(String query) {
        assertThat(bulk(query, entry(1), entry(2), ONE_AGAIN, entry(3))).isEqualTo("2 [2 11000 id]");
        assertThat(api.ids()).containsExactly("1", "2");
    }

    @Test
    void outOfOrderTheRestGoIn() {
        assertThat(bulk("?ordered=false", entry(1), entry(2), ONE_AGAIN, entry(3)))
                .isEqualTo("3 [2 11000 id]");
        assertThat(api.ids()).containsExactly("1", "2", "3");
    }

    @Test
    void noErrorHasTheSameShape() {
        assertThat(api.send("POST", STARTUPS + "/bulk", "[]").text()).isEqualTo("{'inserted':0,'errors':[]}");
        assertThat(bulk("", entry(1), entry(2))).isEqualTo("2 []");
    }

    @Test
    void invalidAndDuplicateItemsKeepTheirPlaces() {
        String sameWebsite = "{'name': 'W', 'website': 'https://W1.example'}";
        String sameName = "{'name': 'n1', 'website': 'n.example'}";
        assertThat(bulk("?ordered=false", INVALID, entry(1), "null", sameWebsite, entry(2), "[]", sameName))
                .isEqualTo("2 [0 121 website, 2 121 body, 3 11000 website, 5 121 body, 6 11000 name]");
        assertThat(api.ids()).containsExactly("1", "2");
    }

    @Test
    void inOrderTheFirstFailureOfEitherKindIsTheOnlyOne() {
        assertThat(bulk("", entry(1), INVALID, ONE_AGAIN, entry(2))).isEqualTo("1 [1 121 website]");
        assertThat(bulk("", entry(3), ONE_AGAIN, INVALID, entry(4))).isEqualTo("1 [1 11000 id]");
        assertThat(bulk("", INVALID, entry(5))).isEqualTo("0 [0 121 website]");
        assertThat(api.ids()).containsExactly("1", "3");
    }

    @Test
    void aNameThatReadsLikeAServerMessageIsStillReportedAsAName() {
        String body = "{'name': 'x index: unique_website dup key: { _id: 1 }', 'website': '%s.example'}";
        assertThat(bulk("", body.formatted("a"), body.formatted("b"))).isEqualTo("1 [1 11000 name]");
    }

    @Test
    void theLargestBatchGoesInAndALargerOneNotAtAll() {
        String[] items = IntStream.range(0, 10_001).mapToObj(ApiClient::entry).toArray(String[]::new);
        api.send("POST", STARTUPS + "/bulk", Arrays.toString(items)).expectErrors(413, "body");
        api.send("POST", STARTUPS + "/bulk", entry(1)).expectErrors(422, "body");
        api.send("POST", STARTUPS + "/bulk?ordered=maybe", "[" + entry(1) + "]").expectErrors(422, "ordered");
        assertThat(api.ids()).isEmpty();
        items[9_998] = ONE_AGAIN;
        assertThat(bulk("?ordered=false", Arrays.copyOf(items, 10_000))).isEqualTo("9999 [9998 11000 id]");
        assertThat(api.get(STARTUPS + "/count").text()).isEqualTo("{'count':9999}");
    }

    /** The number inserted, then the index, code and field of each error. */
    private String bulk(String query, String... items) {
        Document result = api.send("POST", STARTUPS + "/bulk" + query, Arrays.toString(items))
                .expect(200)
                .json();
        List<Document> errors = result.getList("errors", Document.class);
        assertThat(errors)
                .allSatisfy(error -> assertThat(error.getString("message")).startsWith(error.getString("field")));
        return result.get("inserted") + " "
                + errors.stream()
                        .map(e -> e.get("index") + " " + e.get("code") + " " + e.get("field"))
                        .toList();
    }
}
