package dev.soop.directory.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.soop.directory.entry.RequestError;
import dev.soop.directory.entry.StartupInput;
import java.io.ByteArrayInputStream;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** In the tables, ~ is a line break, and in JSON single quotes stand for double ones. */
class ColumnsTest {
    record Read(List<Map<String, Object>> entries, ListFile.FileSummary summary) {}

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            Company Name,Homepage URL~A,a.example                                  | Company Name      | Homepage URL
            Les startups, notre site~~Nom de l’entreprise;Site web~A;a.example     | Nom de l’entreprise | Site web
            Founder Name,startupName,Logo URL,URL~X,A,x.example/l,a.example        | startupName       | URL
            Firmenname,Domain,Link~A,Fintech,a.example                             | Firmenname        | Link
            domain,homepage_url,title~a.example,a.example,A                        | title             | homepage_url
            会社名,ホームページ~A,a.example                                             | 会社名              | ホームページ
            Company,Honlap~A,https://a.example                                     | Company           | Honlap
            name_fr,name_en,www~X,A,a.example                                      | name_en           | www
            "Raised~(USD)",Company,"Website, if any"~1,A,a.example                 | Company           | Website, if any
            name,url,own website~A,l.example/a,a.example~B,l.example/b,b.example~C,l.example/c,c.example | name | own website
            [{'Name': 'A', 'Website': 'a.example'}]                                | Name              | Website
            {'total': 1, 'tags': [{'x': 1}], 'data': {'rows': [{'company': 'A', 'url': 'a.example'}]}} | company | url
            {'name': 'List', 'url': 'l.example', 'companies': [{'name': 'A', 'url': 'a.example'}]} | name | url
            {'name': 'A', 'url': 'a.example', 'investors': [{'name': 'X', 'website': 'x.example'}]} | name | url
            [{'name': 'Fintech', 'members': [{'name': 'A', 'url': 'a.example'}]}]  | name              | url
            {'features': [{'properties': {'name': 'A', 'website': 'a.example'}}]}  | properties.name   | properties.website
            [{'name': 'A', 'contact': [{'website': 'https://a.example'}]}]         | name              | contact.website
            {'a': {'name': 'A', 'url': 'a.example'}}                               | name              | url
            {'A': 'http://a.example', 'B': 'http://b.example', 'C': ''}            | key               | value
            """)
    void theNameAndTheWebsiteAreFoundByWhatPeopleCallThem(String file, String name, String website) {
        Read read = read(file);
        assertThat(read.summary().chosen()).containsEntry("name", name).containsEntry("website", website);
        assertThat(read.entries().get(0)).containsEntry("name", "A");
        assertThat(read.entries().get(0).get("website").toString()).endsWith("a.example");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            Company,Blog URL,Logo URL~A,a.example,x.example/l      | "Blog URL", "Logo URL"   | website | blog url
            Company,Logo URL~A,https://a.example                   | could be "Logo URL"      | website | Logo URL
            Company,URL,Domain~A,a.example,x.example               | "URL", "Domain"          | website | URL
            Company,Startup,Website~X,A,a.example                  | "Company", "Startup"     | name    | Startup
            Founder Name,Website~A,a.example                       | could be "Founder Name"  | name    | founder_name
            Wer,Website,Art,Feld~A,a.example,,~B,b.example,Startup,Web                                 | among "Wer", "Website"   | name    | Wer
            [{'name': 'A', 'a': {'url': 'a.example'}, 'logo': 'https://x.example/l', 'url': 'x.example', 'link': 'y.example'}] | "url" | website | a.url
            """)
    void whereItIsUnclearTheMessageNamesTheColumnsAndAParameterChooses(
            String file, String named, String field, String choice) {
        assertThatThrownBy(() -> read(file)).hasMessageContainingAll(named, field + "=");
        assertThatThrownBy(() -> read(file, field, "nowhere"))
                .hasMessageContaining(field + " must be one of the columns");
        Map<String, Object> entry = read(file, field, choice).entries().get(0);
        assertThat(entry).containsEntry("name", "A");
        assertThat(entry.get("website").toString()).endsWith("a.example");
    }

    @Test
    void noColumnIsRefusedOrLostForItsName() {
        Read read = read(",name,website,Funding ($),2023 Revenue,No. of staff,$ raised,x,x,_id,id,confirmed,"
                + "q".repeat(90) + "~0,A,a.example,1,2,3,4,5,6,7,8,yes,9");
        assertThat(StartupInput.startup(read.entries().get(0), null).details())
                .isEqualTo(Map.of(
                        "column 1",
                        0,
                        "Funding ($)",
                        1,
                        "2023 Revenue",
                        2,
                        "No of staff",
                        3,
                        "($) raised",
                        4,
                        "x",
                        5,
                        "x 2",
                        6,
                        "id 2",
                        8,
                        "confirmed 2",
                        "yes",
                        "q".repeat(63) + "…",
                        9));
        assertThat(read.summary().warnings()).contains("The column \"No. of staff\" became the field \"No of staff\".");
    }

    @Test
    void nestedValuesBecomeFieldsThatStayInStep() {
        assertThat(
                        read("[{'name': 7, 'website': ['a.example'], 'office': {'city': 'Oslo', 'zip': null}, 'office city': 'Rome',"
                                        + " 'rounds': [{'year': 1, 'by': ['X']}, {'usd': 2}], 'mixed': [1, null, [2]], 'big': 99999999999999999999}]")
                                .entries())
                .containsExactly(Map.of(
                        "name",
                        "7",
                        "website",
                        "a.example",
                        "office city",
                        "Oslo",
                        "office city 2",
                        "Rome",
                        "rounds year",
                        List.of(1, ""),
                        "rounds by",
                        List.of("[\"X\"]", ""),
                        "rounds usd",
                        List.of("", 2),
                        "mixed",
                        List.of(1, "[2]"),
                        "big",
                        "99999999999999999999"));
    }

    @Test
    void ofSeveralAddressesInACellTheFirstIsTheWebsite() {
        assertThat(read("name,url~A,\"['a.example', 'b.example']\"~B,b.example;~C,[C](https://c.example)~D,not yet")
                        .entries())
                .extracting(entry -> entry.get("website"), entry -> entry.get("other websites"))
                .containsExactly(
                        tuple("a.example", List.of("b.example")),
                        tuple("b.example", null),
                        tuple("https://c.example", null),
                        tuple("not yet", null));
    }

    @Test
    void aHeaderAloneIsAnEmptyListAndANameMayBeWrapped() {
        assertThat(read("Company,URL").entries()).isEmpty();
        assertThat(read("Company,URL~\"A ~B\",a.example").entries().get(0)).containsEntry("name", "A B");
    }

    @Test
    void whatWasPassedOverIsSaid() {
        String lists = "{'a': [{'name': 'A', 'url': 'a.example'}], 'b': [{'name': 'B', 'url': 'b.example'}]}";
        assertThat(read(lists).summary().warnings())
                .containsExactly("Only \"a\" was read, not \"b\". Choose another with sheet=b");
        assertThat(read(lists, "sheet", "b").entries())
                .extracting(entry -> entry.get("name"))
                .containsExactly("B");
        assertThat(read(lists, "sheet", "*").entries()).hasSize(2);
        String people = "Name,Company,Website,Email~X,A,a.example,x@a.example";
        assertThat(read(people).summary().warnings())
                .satisfiesExactly(
                        first -> assertThat(first).endsWith("name=Company"),
                        second -> assertThat(second).endsWith("contact=Email"));
        assertThat(read(people, "contact", "Email").entries().get(0))
                .containsEntry("_contact", "x@a.example")
                .doesNotContainKey("email");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            31.05.2024                        |     | 2024-05-31
            5/31/2024                         |     | 2024-05-31
            31/05/99                          |     | 1999-05-31
            05/05/2024                        |     | 2024-05-05
            2024/5/3                          |     | 2024-05-03
            20240531                          |     | 2024-05-31
            45443                             |     | 2024-05-31T00:00:00Z
            May 31, 2024                      |     | 2024-05-31
            Friday, 31st May 2024             |     | 2024-05-31
            3-Sept-24                         |     | 2024-09-03
            1er février 2024                  |     | 2024-02-01
            31. März 2024                     |     | 2024-03-31
            2024年5月31日                      |     | 2024-05-31
            2024-05-31 14:30:00               |     | 2024-05-31T14:30:00Z
            2024-05-31T14:30                  |     | 2024-05-31T14:30:00Z
            5/31/2024 12:30 AM                |     | 2024-05-31T00:30:00Z
            2024-05-31 14:30:00.25+02         |     | 2024-05-31T12:30:00.250Z
            Fri, 31 May 2024 14:30:00 GMT     |     | 2024-05-31T14:30:00Z
            03/04/2024                        | dmy | 2024-04-03
            03/04/2024                        | mdy | 2024-03-04
            """)
    void aDateIsReadIfItCanMeanOnlyOneDay(String cell, String order, String iso) {
        assertThat(SheetDates.iso(cell, Objects.toString(order, ""))).isEqualTo(iso);
    }

    @Test
    void anyOtherDateIsRefusedWithTheCure() {
        assertThatThrownBy(() -> SheetDates.iso("03/04/2024", ""))
                .hasMessageContainingAll("2024-03-04 or 2024-04-03", "dates=dmy");
        for (String cell : List.of(
                "03.04.2024",
                "01-02-03",
                "May 2024",
                "2024",
                "31/02/2024",
                "soon",
                "31 May 2024 25:00",
                "2024-05-31 10:00 PST")) {
            assertThatThrownBy(() -> SheetDates.iso(cell, "")).as(cell).hasMessageContaining(cell);
        }
        assertThatThrownBy(() -> SheetDates.iso("5/31/2024", "dmy")).isInstanceOf(RequestError.class);
    }

    private static Read read(String file, String... parameter) {
        String text = file.matches("[{\\[].*") ? file.replace('\'', '"') : file;
        return read((text.replace('~', '\n') + "\n").getBytes(UTF_8), parameter);
    }

    static Read read(byte[] file, String... parameter) {
        ReadOptions options =
                ReadOptions.of(name -> parameter.length > 0 && name.equals(parameter[0]) ? parameter[1] : "");
        try (ListFile list = new ListFile(new ByteArrayInputStream(file), options, false)) {
            List<Map<String, Object>> entries = Stream.generate(list::next)
                    .takeWhile(Objects::nonNull)
                    .map(row -> row.fields().get())
                    .toList();
            return new Read(entries, list.summary());
        }
    }
}
