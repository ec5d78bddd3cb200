package dev.soop.directory.transfer;

import static dev.soop.directory.api.ApiClient.STARTUPS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.directory.OnBothEngines;
import java.net.http.HttpRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.bson.Document;
import org.junit.jupiter.api.Test;

/** Which entry a row is, and dry runs. */
class UpsertIT extends OnBothEngines {
    private static final String FIRST = "id,name,website\n1,Fernwick,fernwick.example\n2,Quillet,quillet.example\n";

    @Test
    void anotherListWithTheSameNumbersReplacesNothing() {
        send("", FIRST);
        String second = "id,name,website,city\n1,Tarnbury,tarnbury.example,Oslo\n2,Fernwick,fernwick.example,Lyon\n";
        assertThat(send("", second).getList("warnings", String.class))
                .singleElement()
                .asString()
                .contains("2 in all", "id=none");
        Document result = send("mode=upsert", second);
        assertThat(result).containsEntry("inserted", 1).containsEntry("updated", 1);
        assertThat(result.getList("warnings", String.class))
                .singleElement()
                .asString()
                .contains("\"Tarnbury\" at line 2", "belongs to \"Fernwick\"");
        assertThat(send("mode=upsert", second)).containsEntry("inserted", 0).containsEntry("updated", 2);
        assertThat(api.get(STARTUPS).items("name")).containsExactly("Fernwick", "Quillet", "Tarnbury");
        assertThat(api.ids()).startsWith("1", "2");
        assertThat(api.get(STARTUPS).items("city")).containsExactly("Lyon", null, "Oslo");
    }

    @Test
    void anEditedExportMayChangeNameAndWebsiteAtOnceAndIsToldSo() {
        api.post("{'id': 1, 'name': 'A', 'website': 'a.example', 'confirmed': '2024-05-31T12:00:00.123Z'}")
                .expect(201);
        api.post("{'name': 'B', 'website': 'b.example', 'confirmed': '2024-05-31'}")
                .expect(201);
        List<Object> ids = api.ids();
        String export = api.get(STARTUPS + "/export?format=csv").response().body();
        assertThat(send("mode=upsert", export)).containsEntry("updated", 2).containsEntry("warnings", List.of());
        Document result = send("mode=upsert", export.replace("A,a.", "A2,a2.").replace("B,b.", "B2,b2."));
        assertThat(result.getList("warnings", String.class))
                .hasSize(2)
                .anyMatch(text -> text.contains("\"A2\" (a2.example) replaced \"A\" (a.example)"));
        assertThat(api.get(STARTUPS).items("name")).containsExactly("A2", "B2");
        assertThat(api.ids()).isEqualTo(ids);
        assertThat(send("mode=upsert", "id,name,website\n1,A2,a3.example\n1,A2,a2.example\n")
                        .getList("warnings", String.class))
                .hasSize(2);
        assertThat(send("mode=upsert", "name,website\nOther,a2.example\n").getList("warnings", String.class))
                .containsExactly(
                        "At line 2, \"Other\" (a2.example) replaced \"A2\" (a2.example), which has its website.");
    }

    @Test
    void aDryRunWritesNothingAndSaysWhatTheImportThenDoes() {
        Random random = new Random(19);
        for (int round = 0; round < 24; round++) {
            String mode = "mode="
                    + List.of("insert", "upsert", "upsert", "replace-all").get(round % 4);
            StringBuilder file = new StringBuilder("id,name,website\n");
            for (int row = random.nextInt(2, 12); row > 0; row--) {
                // Invalid rows put the later ones in another batch.
                file.append(round % 5 == 1 && row == 2 ? "x,,\n".repeat(ImportBatch.MAX_ROWS) : "");
                file.append("%s,N%d,w%d.example\n"
                        .formatted(
                                random.nextInt(3) == 0 ? "" : random.nextInt(12),
                                random.nextInt(12),
                                random.nextInt(12)));
            }
            List<Document> before = app.live().find().into(new ArrayList<>());
            String dry = api.send("POST", STARTUPS + "/import?dryRun=true&" + mode, file.toString())
                    .text();
            assertThat(app.live().find().into(new ArrayList<>())).isEqualTo(before);
            String real = api.send("POST", STARTUPS + "/import?" + mode, file.toString())
                    .text();
            assertThat(outcome(dry))
                    .as(mode + "\n" + file.toString().replace("x,,\n", ""))
                    .isEqualTo(outcome(real));
            assertThat(dry).contains("'dryRun':true");
        }
    }

    @Test
    void anUnknownParameterIsNamedAndAMisspeltDryRunStillWritesNothing() {
        for (String query : List.of("dry_run=true", "dryrun")) {
            assertThat(send(query, FIRST).getList("warnings", String.class))
                    .singleElement()
                    .asString()
                    .contains("taken for dryRun");
        }
        api.send("POST", STARTUPS + "/import?dryRun=perhaps", FIRST).expectErrors(422, "dryRun");
        assertThat(api.ids()).isEmpty();
        assertThat(send("dryRun=false&mod=upsert", FIRST).getList("warnings", String.class))
                .singleElement()
                .asString()
                .contains("\"mod\" is unknown", "mode");
        assertThat(api.ids()).hasSize(2);
    }

    /** Which of two taken fields refuses a row is the database's choice. */
    private static String outcome(String answer) {
        return answer.replaceAll(
                "'warnings':.*|'field':'(id|name|website)','message':'\\w+ is already taken'|'existing':\\{[^}]*}", "");
    }

    private static Document send(String query, String file) {
        return api.send("POST", STARTUPS + "/import?" + query, HttpRequest.BodyPublishers.ofString(file))
                .expect(200)
                .json();
    }
}
