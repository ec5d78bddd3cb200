package dev.soop.directory.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.Test;

public class WorkbookTest {
    public static byte[] workbook() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (Workbook book = new Workbook(bytes, "test", "1.0")) {
            book.newWorksheet("About").value(0, 0, "Our list");
            Worksheet sheet = book.newWorksheet("Startups");
            sheet.value(0, 0, "As of May");
            List<String> header = List.of("Company", "Site web", "Confirmed", "Zip", "Share", "Staff", "Hiring");
            IntStream.range(0, header.size()).forEach(at -> sheet.value(2, at, header.get(at)));
            sheet.value(3, 0, "Café_x000D_");
            sheet.value(3, 1, "a.example");
            sheet.value(3, 2, LocalDate.of(2024, 3, 4));
            sheet.style(3, 2).format("dd/mm/yyyy").set();
            sheet.value(3, 3, "0150");
            sheet.value(3, 4, 0.1 + 0.2);
            sheet.value(3, 5, 1.2e7);
            sheet.style(3, 5).format("#,##0 \"USD\";[Red]-0").set();
            sheet.value(3, 6, true);
            sheet.value(5, 0, 42);
            sheet.formula(5, 1, "HYPERLINK(\"https://b.example\",\"Visit\")");
            sheet.value(5, 8, "note");
        }
        return bytes.toByteArray();
    }

    @Test
    void theSheetWithTheListIsReadAsItsCellsAreShown() throws IOException {
        ColumnsTest.Read read = ColumnsTest.read(workbook());
        assertThat(read.entries())
                .containsExactly(
                        Map.of(
                                "name",
                                "Café",
                                "website",
                                "a.example",
                                "confirmed",
                                "2024-03-04",
                                "zip",
                                "0150",
                                "share",
                                0.3,
                                "staff",
                                12_000_000,
                                "hiring",
                                true),
                        Map.of("name", "42", "website", "https://b.example", "column 9", "note"));
        assertThat(read.summary().firstRows())
                .extracting(row -> row.place().row())
                .containsExactly(4L, 6L);
        assertThat(read.summary().sheets()).containsExactly("Startups", "About");
        assertThatThrownBy(() -> ColumnsTest.read(workbook(), "sheet", "about"))
                .hasMessageContaining("needs a header row");
        assertThatThrownBy(() -> ColumnsTest.read(workbook(), "sheet", "x"))
                .hasMessageContaining("\"About\", \"Startups\"");
    }

    @Test
    void aDamagedWorkbookIsRefusedBeforeItsFirstRow() throws IOException {
        for (byte[] file : List.of(
                Arrays.copyOf(workbook(), 2000),
                edited(xml -> xml.replace("t=\"s\"><v>1</v>", "t=\"s\"><v>2000000000</v>")),
                edited(xml -> xml.replace("r=\"B4\"", "r=\"ZZZZZZ4\"")),
                edited(xml -> xml.replace("</sheetData>", "")))) {
            assertThatThrownBy(() -> ColumnsTest.read(file))
                    .hasMessageContaining("is a workbook that is cut short or cannot be read");
        }
        assertThatThrownBy(() ->
                        ColumnsTest.read(edited(xml -> xml.replace("note", "x".repeat(2 * ImportText.MAX_ROW)))))
                .hasMessageContaining("more text than this node has memory for");
        assertThatThrownBy(() -> ColumnsTest.read(edited(xml -> null)))
                .hasMessageContaining("save the sheet as .xlsx or CSV");
    }

    private static byte[] edited(UnaryOperator<String> edit) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipFile in = ZipFile.builder().setByteArray(workbook()).get();
                ZipOutputStream out = new ZipOutputStream(bytes)) {
            for (ZipArchiveEntry part : Collections.list(in.getEntries())) {
                String xml = edit.apply(new String(in.getInputStream(part).readAllBytes(), UTF_8));
                out.putNextEntry(new ZipEntry(xml == null ? "other/" + part.getName() : part.getName()));
                out.write(Objects.toString(xml, "").getBytes(UTF_8));
            }
        }
        return bytes.toByteArray();
    }
}
