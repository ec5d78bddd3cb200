package dev.soop.directory.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.Map;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.junit.jupiter.api.Test;

class CsvWriterTest {
    @Property(seed = "1", tries = 300)
    void aSheetReadsBackAsItWasWritten(@ForAll long seed) {
        Map<String, Object> entry = new AwkwardEntries(seed).entry(1);
        assertThat(RowReaderTest.entries(sheet(entry).getBytes(UTF_8), null)).containsExactly(entry);
    }

    @Property(seed = "2", tries = 300)
    void noCellIsAFormulaWhicheverSeparatorTheSpreadsheetExpects(@ForAll long seed) throws IOException {
        String sheet = sheet(new AwkwardEntries(seed).entry(1));
        try (CSVParser parser = CSVParser.parse(sheet, CSVFormat.RFC4180)) {
            assertThat(parser.stream().flatMap(record -> record.stream()))
                    .noneMatch(cell ->
                            cell.matches("(?s)\\s*[=+@＝-].*|[\t\r].*") && !cell.matches("-[0-9.]+(E-?[0-9]+)?"));
        }
        assertThat(sheet).doesNotContainPattern("[;\t\r\n][\" ]*[=+@＝-]");
    }

    @Test
    void aFieldWithoutAColumnIsNeverLeftOut() {
        assertThatThrownBy(() -> new CsvWriter(Set.of()).row(Map.of("city", "Oslo")))
                .hasMessageContaining("new field");
    }

    private static String sheet(Map<String, Object> entry) {
        CsvWriter sheet = new CsvWriter(entry.keySet());
        return sheet.header() + sheet.row(entry);
    }
}
