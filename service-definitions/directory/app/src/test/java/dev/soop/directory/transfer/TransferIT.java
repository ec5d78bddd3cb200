package dev.soop.directory.transfer;

import static dev.soop.directory.api.ApiClient.STARTUPS;
import static dev.soop.directory.api.ApiClient.entry;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.mongodb.MongoException;
import com.mongodb.client.model.Updates;
import dev.soop.directory.OnBothEngines;
import dev.soop.directory.RunningApp;
import dev.soop.directory.api.ApiClient;
import dev.soop.directory.entry.PlainJson;
import dev.soop.directory.files.AwkwardEntries;
import dev.soop.directory.files.RowReaderTest;
import dev.soop.mongodb.Database.Engine;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.http.HttpRequest.BodyPublishers;
import java.nio.charset.Charset;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.bson.Document;
import org.bson.json.JsonMode;
import org.bson.json.JsonWriterSettings;
import org.junit.jupiter.api.Test;

/** Import and export through HTTP. Only mongod has fail points. */
class TransferIT extends OnBothEngines {
    private static final String IMPORT = STARTUPS + "/import?mode=";
    private static final String EXPORT = STARTUPS + "/export?format=";
    private static final String HEADER = "id,name,website\n";

    @Test
    void anInsertTriesEveryRowAndSaysWhereEachErrorIs() {
        api.as("").send("POST", IMPORT, "[]").expect(401);
        send("merge", "[]").expectErrors(422, "mode");
        send("insert&charset=klingon", "[]").expectErrors(422, "charset");
        assertThat(send("", HEADER + "1,A,a.example\n\n2,B,www.A.example\n3,,c.example\n4,D,d.example\n")
                        .expect(200)
                        .text())
                .isEqualTo("{'rows':4,'inserted':2,'updated':0,'unconfirmed':0,'errorCount':2,'errors':["
                        + "{'index':1,'row':4,'line':4,'code':11000,'field':'website','message':'website is already taken',"
                        + "'name':'B','website':'www.A.example','existing':{'id':'1','name':'A','website':'a.example'}},"
                        + "{'index':2,'row':5,'line':5,'code':121,'field':'name','message':'name is required',"
                        + "'name':null,'website':'c.example','existing':null}],'warnings':[],"
                        + "'columns':{'name':'name','website':'website','id':'id'},'dryRun':false}");
        assertThat(api.ids()).containsExactly("1", "4");
    }

    @Test
    void placesAndCountsStayRightAcrossBatchesAndTheErrorListIsBounded() {
        // Invalid rows fill batches as valid ones do, at a fraction of the cost.
        int gap = ImportBatch.MAX_ROWS * 2;
        Document result = send("insert", HEADER + row(1) + "x,,\n".repeat(gap) + row(2) + row(1))
                .expect(200)
                .json();
        assertThat(result)
                .containsEntry("rows", gap + 3)
                .containsEntry("inserted", 2)
                .containsEntry("errorCount", gap + 1);
        assertThat(result.getList("errors", Document.class)).hasSize(ImportResult.MAX_ERRORS);

        String wide = IntStream.range(0, 50)
                .mapToObj(n -> ", 'f" + n + "': '" + "x".repeat(5000) + "'")
                .collect(joining());
        String large = IntStream.range(10, 30)
                .mapToObj(id -> entry(id).replace("}", wide + "}\n"))
                .collect(joining());
        result = send("insert", large + "\n{broken\n" + entry(10) + "\n")
                .expect(200)
                .json();
        assertThat(result).containsEntry("inserted", 20);
        assertThat(result.getList("errors", Document.class))
                .extracting(error -> error.get("index"), error -> error.get("line"), error -> error.get("code"))
                .containsExactly(tuple(20, 22, 121), tuple(21, 23, 11000));
    }

    @Test
    void anUpsertFindsAnEntryByItsIdOrElseItsWebsiteAndKeepsItsDate() {
        send("insert", "id,name,website,confirmed,city\n1,A,a.example,2020-01-01,Oslo\n2,B,b.example,2020-01-01,Rome\n")
                .expect(200);
        Document result = send(
                        "upsert",
                        "id,name,website,confirmed\n,A2,http://a.example,\n9,X,a.example,\n2,B2,b.example,2021-01-01\n,C,c.example,\n,c,d.example,\n7,E,e.example,\n")
                .expect(200)
                .json();
        assertThat(result).containsEntry("inserted", 2).containsEntry("updated", 2);
        assertThat(result.getList("errors", Document.class))
                .extracting(error -> error.get("index"), error -> error.get("field"))
                .containsExactly(tuple(1, "website"), tuple(4, "name"));
        assertThat(api.get(STARTUPS + "/1").text())
                .isEqualTo(
                        "{'id':'1','name':'A2','website':'http://a.example','confirmed':'2020-01-01T00:00:00Z','_stale':true}");
        assertThat(api.get(STARTUPS + "/2").json()).containsEntry("confirmed", "2021-01-01T00:00:00Z");
        assertThat(api.get(STARTUPS).items("name")).containsExactly("A2", "B2", "C", "E");
        assertThat(api.get(STARTUPS).items("confirmed")).doesNotContainNull();
    }

    @Test
    void aBadFileReplacesNothingAndAGoodOneAllButTheIndexes() {
        api.post(entry(1)).expect(201);
        Set<Object> indexes =
                app.live().listIndexes().map(index -> index.get("name")).into(new HashSet<>());
        Map.of(
                        "",
                        400,
                        "[]",
                        422,
                        HEADER,
                        422,
                        "a,b\n1,2\n",
                        422,
                        "[" + entry(2) + ",",
                        400,
                        HEADER + row(2) + row(2),
                        422,
                        HEADER + row(2) + "3,,\n",
                        422,
                        HEADER + row(2) + "3,N",
                        400)
                .forEach((file, status) -> {
                    assertThat(result(send("replace-all", file).expect(status))).containsEntry("inserted", 0);
                    assertThat(api.ids()).containsExactly("1");
                });
        assertThat(send("replace-all", HEADER + row(2) + row(3)).expect(200).json())
                .containsEntry("inserted", 2);
        assertThat(api.ids()).containsExactly("2", "3");
        assertThat(app.live().listIndexes().map(index -> index.get("name")).into(new HashSet<>()))
                .isEqualTo(indexes);
        api.post("{'name': 'n2', 'website': 'other.example'}").expectErrors(409, "name");
        assertThat(app.collections()).noneMatch(name -> name.contains("staging"));
    }

    @Test
    void aFileThatBreaksSaysWhatWentInEvenWhileMuchOfItIsStillToCome() {
        ApiClient.JsonResponse answer =
                send("insert", "[" + entry(1) + ",\n" + entry(2) + ",\n}" + " ".repeat(10_000_000));
        answer.expectErrors(400, "body");
        assertThat(answer.text()).contains("line 3");
        assertThat(result(answer)).containsEntry("rows", 3).containsEntry("inserted", 2);
        assertThat(api.ids()).containsExactly("1", "2");
    }

    @Test
    void aGuessedEncodingIsReportedAndNeverOverwrites() {
        var file = BodyPublishers.ofString(HEADER + "1,Café,a.example\n", Charset.forName("windows-1252"));
        assertThat(api.send("POST", IMPORT + "insert", file).expect(200).text()).contains("read as windows-1252");
        assertThat(api.send("POST", IMPORT + "upsert", file).expect(400).text()).contains("line 2", "charset=");
        api.send("POST", IMPORT + "replace-all&charset=cp1252", file).expect(200);
        assertThat(api.get(STARTUPS).items("name")).containsExactly("Café");
    }

    @Test
    void anImportUnderWayKeepsOthersOutAndReplacesNothingIfItIsCutOff() throws IOException {
        try (Socket upload = startReplacing()) {
            send("insert", "[]").expectErrors(409, "import");
            api.post(entry(1)).expect(201);
            upload.shutdownOutput();
            assertThat(new String(upload.getInputStream().readAllBytes(), UTF_8))
                    .contains(" 400 ", "cut short");
        }
        assertThat(api.ids()).containsExactly("1");
        send("insert", "[]").expect(200);
    }

    @Test
    void anImportThatStalledLosesItsTurnAndWritesNoMore() throws IOException {
        try (Socket upload = startReplacing()) {
            // Again, should the holder renew its lease in between.
            await().atMost(Duration.ofMinutes(1)).until(() -> {
                app.database()
                        .getCollection(ImportLease.COLLECTION)
                        .updateMany(new Document(), Updates.set("renewed", Instant.EPOCH));
                return send("upsert", HEADER + row(1)).status() == 200;
            });
            upload.getOutputStream().write('\n');
            assertThat(new String(upload.getInputStream().readAllBytes(), UTF_8))
                    .contains(" 409 ", "taken over");
        }
        assertThat(api.ids()).containsExactly("1");
    }

    @Test
    void anExportImportsAsTheSameDataAndSoDoesAMongoexport() {
        AwkwardEntries awkward = new AwkwardEntries(6);
        List<Map<String, Object>> entries =
                IntStream.range(0, 40).mapToObj(awkward::entry).toList();
        api.send("POST", STARTUPS + "/bulk", BodyPublishers.ofString(PlainJson.write(entries)))
                .expect(200);
        List<Document> stored = app.live().find().into(new ArrayList<>());
        assertThat(stored).hasSameSizeAs(entries);

        List<String> files = new ArrayList<>();
        for (String format : List.of("json", "jsonl", "csv")) {
            ApiClient.JsonResponse answer = api.as("").get(EXPORT + format).expect(200);
            assertThat(answer.header("Content-Disposition")).contains("startups." + format);
            files.add(answer.response().body());
        }
        for (JsonMode mode : List.of(JsonMode.EXTENDED, JsonMode.RELAXED)) {
            JsonWriterSettings settings =
                    JsonWriterSettings.builder().outputMode(mode).build();
            files.add(stored.stream().map(document -> document.toJson(settings)).collect(joining("\n")));
        }
        for (String file : files) {
            app.live().deleteMany(new Document());
            api.send("POST", IMPORT + "insert", BodyPublishers.ofString(file)).expect(200);
            assertThat(app.live().find().into(new ArrayList<>())).containsExactlyInAnyOrderElementsOf(stored);
        }
        api.get(EXPORT + "xml").expectErrors(422, "format");
    }

    @Test
    void aScratchCollectionIsReplacedAndExportedByItself() {
        api.post(entry(1)).expect(201);
        api.send("POST", "/api/scratch/t/startups/import?mode=replace-all", entry(2))
                .expect(200);
        assertThat(api.get("/api/scratch/t/startups/export").text())
                .contains("N2")
                .doesNotContain("N1");
        assertThat(api.ids()).containsExactly("1");
    }

    @Test
    void aWriteConcernErrorIsNeverCountedAsWritten() {
        assumeTrue(engine == Engine.MONGOD);
        api.post(entry(1)).expect(201);
        String unconfirmed = "writeConcernError: {code: 64, errmsg: 'waiting for replication timed out'}";
        failing("failCommands: ['insert'], " + unconfirmed, () -> {
            assertThat(result(send("replace-all", HEADER + row(2)).expect(503))).containsEntry("unconfirmed", 0);
            assertThat(api.ids()).containsExactly("1");
            ApiClient.JsonResponse answer =
                    send("insert", HEADER + row(1) + row(2)).expect(503);
            assertThat(answer.text()).contains("from line 2 to line 3");
            assertThat(result(answer)).containsEntry("inserted", 0).containsEntry("unconfirmed", 2);
        });
        failing(
                "failCommands: ['update'], namespace: 'directory.startups', " + unconfirmed,
                () -> assertThat(result(send("upsert", HEADER + row(1)).expect(503)))
                        .containsEntry("updated", 0)
                        .containsEntry("unconfirmed", 1));
        failing(
                "failCommands: ['renameCollection'], " + unconfirmed,
                () -> assertThat(result(send("replace-all", HEADER + row(3)).expect(503)))
                        .containsEntry("inserted", 0)
                        .containsEntry("unconfirmed", 1));
    }

    @Test
    void anExportThatFailsMidwayIsNeitherAWholeAnswerNorAFileThatImports() {
        assumeTrue(engine == Engine.MONGOD);
        send(
                        "insert",
                        HEADER
                                + IntStream.range(0, 1001)
                                        .mapToObj(TransferIT::row)
                                        .collect(joining()))
                .expect(200);
        failing(
                "failCommands: ['find'], errorCode: 8",
                () -> api.get(EXPORT + "json").expectErrors(503, "database"));
        failing("failCommands: ['getMore'], errorCode: 175", () -> {
            assertThatThrownBy(() -> api.get(EXPORT + "jsonl")).hasCauseInstanceOf(IOException.class);
        });
        for (ExportFormat format : ExportFormat.values()) {
            ByteArrayOutputStream file = new ByteArrayOutputStream();
            assertThatThrownBy(() -> new Exporter(app.live(), Instant.EPOCH).write(format, () -> {
                        failPoint("alwaysOn", "failCommands: ['getMore'], errorCode: 175");
                        return file;
                    }))
                    .isInstanceOf(MongoException.class);
            failPoint("off", "");
            assertThatThrownBy(() -> RowReaderTest.entries(file.toByteArray(), null))
                    .hasMessageMatching(".* 100[12]\\b.*");
        }
    }

    /** Sends a good file but for its last byte, and waits until it is being imported. */
    private static Socket startReplacing() throws IOException {
        String file = HEADER + row(2) + (" ".repeat(999) + "\n").repeat(70);
        Socket upload = new Socket(InetAddress.getLoopbackAddress(), api.port());
        upload.getOutputStream()
                .write(("POST " + IMPORT + "replace-all HTTP/1.1\r\nHost: test\r\nConnection: close\r\nAuthorization: "
                                + api.authorization() + "\r\nContent-Length: " + (file.length() + 1) + "\r\n\r\n"
                                + file)
                        .getBytes(UTF_8));
        await().atMost(Duration.ofMinutes(1))
                .until(() -> app.collections().stream().anyMatch(name -> name.contains("staging")));
        return upload;
    }

    private static ApiClient.JsonResponse send(String mode, String file) {
        return api.send("POST", IMPORT + mode, file);
    }

    private static Document result(ApiClient.JsonResponse failure) {
        return failure.json().get("result", Document.class);
    }

    private static String row(int id) {
        return "%d,N%d,w%d.example\n".formatted(id, id, id);
    }

    private static void failing(String fault, Runnable meanwhile) {
        failPoint("alwaysOn", fault);
        try {
            meanwhile.run();
        } finally {
            failPoint("off", "");
        }
    }

    private static void failPoint(String mode, String fault) {
        RunningApp.failPoint(app.mongo(), mode, "{" + fault + "}");
    }
}
