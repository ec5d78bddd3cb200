package dev.soop.directory.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.soop.directory.entry.RequestError;
import dev.soop.directory.files.ListFile.RowPosition;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

public class RowReaderTest {
    private static final Map<String, Object> CAFE =
            Map.of("name", "Café Müller", "website", "a.example", "city", "Oslo");
    private static final String SHEET = "name,website,city\nCafé Müller,a.example,Oslo\n";

    @ParameterizedTest
    @ValueSource(
            strings = {
                SHEET,
                "name,website,city\r\nCafé Müller,a.example,Oslo",
                "name,website,city\rCafé Müller,a.example,Oslo\r",
                "name;website;city\nCafé Müller;a.example;Oslo\n",
                "name\twebsite\tcity\nCafé Müller\ta.example\tOslo\n",
                "sep=^\r\nname^website^city\r\nCafé Müller^a.example^Oslo\r\n",
                " Name , Web Site ,CITY\n Café Müller , \"a.example\" ,Oslo\n",
                "[Draft] The 5\" list, 2024;;\n;;\n\nname;website;city;;\n;;\n\nCafé Müller;a.example;Oslo;;\n;;\n",
                "\"city\",\"name\",\"website\",note\nOslo,\"Café Müller\",a.example\n",
                "[{\"name\": \"Café Müller\", \"website\": \"a.example\", \"city\": \"Oslo\"}]",
                "\n{\"name\": \"Café Müller\", \"website\": \"a.example\", \"city\": \"Oslo\"}\r\n\r\n",
                "{\n\"name\": \"Café Müller\",\n\"website\": \"a.example\",\n\"city\": \"Oslo\"\n}\n"
            })
    void everyLayoutReadsAlikeInEveryEncoding(String file) {
        for (String encoding : List.of("UTF-8", "UTF-16LE", "UTF-16BE", "windows-1252")) {
            assertThat(entries(file.getBytes(Charset.forName(encoding)), null))
                    .as(encoding)
                    .containsExactly(CAFE);
        }
        for (String encoding : List.of("UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE")) {
            byte[] marked = ("\uFEFF" + file).getBytes(Charset.forName(encoding));
            assertThat(entries(marked, Encodings.WESTERN)).as(encoding).containsExactly(CAFE);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "windows-1251,Москва",
        "windows-1250,Łódź",
        "windows-1250,Wrocław",
        "Shift_JIS,東京都",
        "x-MacRoman,Café",
        "IBM850,Zürich"
    })
    void anotherCodePageIsAskedForAndThenRead(String encoding, String name) {
        byte[] file = ("name,website\n" + name + ",a.example\n").getBytes(Charset.forName(encoding));
        assertThatThrownBy(() -> entries(file, null)).hasMessageContainingAll("line 2", "charset=");
        assertThat(entries(file, Encodings.named(encoding)))
                .containsExactly(Map.of("name", name, "website", "a.example"));
    }

    @Test
    void aCodePageThatShowsLateIsGuessedUnlessUtf8CameFirst() {
        String rest = "A,a.example\n".repeat(20_000) + "Café,a.example\n";
        assertThat(entries(("name,website\n" + rest).getBytes(Encodings.WESTERN), null))
                .last()
                .isEqualTo(Map.of("name", "Café", "website", "a.example"));
        assertThatThrownBy(() -> entries(("name,website\nCafÃ©,a.example\n" + rest).getBytes(Encodings.WESTERN), null))
                .hasMessageContainingAll("line 20003", "not UTF-8");
    }

    @Test
    void aRowKnowsItsIndexItsRowInTheSheetAndItsLine() {
        assertThat(rows("Title\r\nname,website,note\r\nA,a,\"1\r\n2\"\r\n\r\nB,b,\r\n".getBytes(UTF_8), null))
                .extracting(ListFile.ListRow::place)
                .containsExactly(new RowPosition(0, 3, 3), new RowPosition(1, 5, 6));
        for (String json : List.of("\r\n{}\r\n\r\n{}", "[\n{\n},\n{}]")) {
            assertThat(rows(json.getBytes(UTF_8), null))
                    .extracting(ListFile.ListRow::place)
                    .containsExactly(new RowPosition(0, 1, 2), new RowPosition(1, 2, 4));
        }
    }

    @Test
    void aCellGetsATypeOnlyIfNothingIsLost() {
        assertThat(Stream.of(
                                "42",
                                "-1.5",
                                "TRUE",
                                "[1,\"a\"]",
                                "007",
                                "1.10",
                                "+47",
                                "1e3",
                                "99999999999999999999",
                                "[x]",
                                "'t Hooft",
                                "'42")
                        .map(cell -> CsvCell.read(cell, false)))
                .containsExactly(
                        42,
                        -1.5,
                        true,
                        List.of(1, "a"),
                        "007",
                        "1.10",
                        "+47",
                        "1e3",
                        "99999999999999999999",
                        "[x]",
                        "'t Hooft",
                        "42");
        assertThat(entries(
                        "_id;name;website;staff\nObjectId(65f000000000000000000001);42;a;1.234\n".getBytes(UTF_8),
                        null))
                .containsExactly(
                        Map.of("id", "65f000000000000000000001", "name", "42", "website", "a", "staff", "1.234"));
    }

    @Test
    void anIdWithANeedlessPointIsTheWholeNumber() {
        assertThat(entries("id,name,website\n12.0,A,a\n".getBytes(UTF_8), null))
                .containsExactly(Map.of("id", "12", "name", "A", "website", "a"));
    }

    @Test
    void extendedJsonBecomesPlainValues() {
        String file = """
                {"_id": {"$oid": "65f000000000000000000001"}, "a": {"$numberInt": "1"}, "b": [{"$numberLong": "5000000000"}]}
                {"_id": {"$numberDouble": "7.0"}, "a": {"$numberDecimal": "1.50"}, "b": {"$numberDecimal": "0.12345678901234567890123"}}
                {"a": {"$date": {"$numberLong": "1000"}}, "b": {"$date": "1970-01-01T01:00:01.000+0100"}}
                {"name": "A", "nameKey": "a", "details": {"confirmed": "yes", "format": "x"}, "format": 1}
                """;
        assertThat(entries(file.getBytes(UTF_8), null))
                .containsExactly(
                        Map.of("id", "65f000000000000000000001", "a", 1, "b", List.of(5_000_000_000L)),
                        Map.of("id", "7", "a", 1.5, "b", "0.12345678901234567890123"),
                        Map.of("a", "1970-01-01T00:00:01Z", "b", "1970-01-01T00:00:01Z"),
                        Map.of("name", "A", "confirmed_old", "yes", "format", "x"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            ``                           | 400 | is empty
            ` ~~`                        | 400 | is empty
            A,a.example~B,b.example~     | 422 | a sheet needs a header row
            name,city~A,Oslo~            | 422 | no column for the website among "name", "city"
            name,website~A,a~"B,b~C,c~   | 422 | row has a stray quote
            name,website~A,a~"B,b        | 400 | is cut off or has a stray quote in the row at line 3
            name,website,city~A,a,x~B,b  | 400 | at line 3, has 2 of 3 cells
            name,website~A, Inc,a~       | 422 | a value in column 3
            [{},~{}                      | 400 | line 2: it ends too soon
            [{"a": 1, "a": 2}]           | 422 | Duplicate key
            [[]]                         | 422 | must be a JSON object
            {}~{"a                       | 400 | its last line, 2
            {}~{"a~{}                    | 422 | row is not valid JSON
            {}~{} {}~                    | 422 | more follows
            {"_id": {"$oid": "1"}}       | 422 | _id is not a valid $oid
            {"nameKey": "", "details": {}, "format": 99} | 422 | later release
            """)
    void aFaultIsNamedWithItsPlace(String file, int status, String message) {
        assertThatExceptionOfType(RequestError.class)
                .isThrownBy(() -> entries(file.replace('~', '\n').getBytes(UTF_8), null))
                .withMessageContaining(message)
                .matches(error -> error.status() == status);
    }

    /** A row that is refused has a mark before its name, and its line after. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            name,website,x~A,a,"Best" here~B,b,~C,c,~                                | !A2 B C
            name,website,x~A,a,"never closed~B,b,~C,c,                               | !A2 B C
            name,website,x~A,a,"open~B,b,"1~2"~C,c,"5" disk"~D,d,~                   | !A2 B !C5 D
            name,website,x~A,a,~B,b,"last" one                                       | A !B3
            name,website~A,a,LONG~B,b~                                               | !A2 B
            name,website,x~A,a,"open~B,b,~C,c,LONG~D,d,~                             | !A2 B !C4 D
            {"name": "A", "x": "LONG"}~{"name": "B"}~{"name": "C", "x": DEEP}        | !A1 B !C3
            [{"name": "A", "x": DEEP}, {"name": "B", "x": "LONG"}, {"name": "C"}]    | !A1 !B1 C
            [{"name": "A" "x": 1},~{"name": "B",},~{"name": "C", "x": NaN},]         | !A1 B C
            [{"name": "A", "x": 1,~{"name": "B"}, {"name": "C", "x": [1}, {"name": "D"}] | !A1 B !C2 D
            [{"name": "A", "x": "5" disk"}, {"name": "B", "x": "open}~, {"name": "C"}]   | !A1 !B1 C
            [{"name": "A"}}, 7, {"name": "B", "name": "B"}, {"name": "C"}]           | A !null1 !null1 !B1 C
            {"list": [{"name": "A", "url": a}, {"name": "B", "url": "b.example"}]}   | !A1 B
            """)
    void aBrokenRowCostsOnlyItself(String file, String outcome) {
        for (String lineBreak : List.of("\n", "\r\n", "\r")) {
            String text = file.replace("~", lineBreak)
                    .replace("LONG", "x".repeat(ImportText.MAX_ROW + 70_000))
                    .replace("DEEP", "[".repeat(900) + "]".repeat(900));
            assertThat(rows(text.getBytes(UTF_8), null).stream().map(row -> {
                        try {
                            return row.fields().get().get("name").toString();
                        } catch (RequestError e) {
                            return "!" + row.name() + row.place().line();
                        }
                    }))
                    .containsExactly(outcome.split(" "));
        }
    }

    @Property(seed = "3", tries = 600)
    void damageAnywhereIsReportedAndNeverThrown(@ForAll long seed) {
        Random random = new Random(seed);
        StringBuilder file = new StringBuilder(List.of(
                        "Title\nname,website,confirmed\r\nA,a.example,31.05.2024\n\"B\",\"b.example\",\n",
                        "{\"n\": 1, \"data\": {\"items\": [{\"name\": \"A\", \"url\": \"a.example\", \"o\": [{\"p\": 1}]}]}}",
                        "{\"a\": {\"url\": \"a.example\"},\n\"b\": {\"url\": \"b.example\", \"id\": {\"$oid\": \"1\"}}}",
                        "{\"name\": \"A\", \"website\": \"a.example\"}\n{\"name\": \"B\\n\"}\n")
                .get(random.nextInt(4)));
        for (int edits = random.nextInt(1, 5); edits > 0; edits--) {
            int at = random.nextInt(file.length());
            file.replace(
                    at,
                    at + random.nextInt(3),
                    List.of("", "\"", "{", "}", "[", "]", ",", ":", "\n", "\r", "\\", "'", "null")
                            .get(random.nextInt(13)));
        }
        assertThatCode(() -> {
                    try {
                        assertThat(entries(file.toString().getBytes(UTF_8), null))
                                .doesNotContainNull();
                    } catch (RequestError reported) {
                        assertThat(reported.status()).isIn(400, 422);
                    }
                })
                .as(file.toString())
                .doesNotThrowAnyException();
    }

    @ParameterizedTest
    @ValueSource(strings = {"name,website\n\"", "{}\n{\"name\": \"", "[\n{\"name\": \""})
    void aRowWithoutEndIsRefusedOnceItPassesTheLimit(String start) {
        InputStream endless = new InputStream() {
            @Override
            public int read() {
                return 'x';
            }

            @Override
            public int read(byte[] into, int offset, int length) {
                Arrays.fill(into, offset, offset + length, (byte) 'x');
                return length;
            }
        };
        assertThatExceptionOfType(RequestError.class)
                .isThrownBy(() ->
                        rows(new SequenceInputStream(new ByteArrayInputStream(start.getBytes(UTF_8)), endless), null))
                .withMessageContaining("at line 2")
                .matches(error -> error.status() == 413);
    }

    public static List<Object> entries(byte[] file, Charset charset) {
        return rows(file, charset).stream()
                .<Object>map(row -> row.fields().get())
                .toList();
    }

    private static List<ListFile.ListRow> rows(byte[] file, Charset charset) {
        return rows(new ByteArrayInputStream(file), charset);
    }

    private static List<ListFile.ListRow> rows(InputStream file, Charset charset) {
        try (ListFile rows = new ListFile(file, new ReadOptions(charset, Map.of(), "", ""), true)) {
            return Stream.generate(rows::next).takeWhile(Objects::nonNull).toList();
        }
    }
}
