package dev.soop.directory.files;

import dev.soop.directory.entry.RequestError;
import dev.soop.directory.entry.Website;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.stream.XMLStreamException;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.function.Uncheck;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;

/** The rows of one sheet of an .xlsx file, as a stream. A zip has its index at the end, so it goes to disk first. */
final class WorkbookReader implements RowReader {
    private static final Pattern DATE_FORMAT = Pattern.compile("(?i)[dy]|h.*m");
    private static final Pattern LITERALS = Pattern.compile("\"[^\"]*\"|\\[[^]]*]|\\\\.");
    private static final Pattern HYPERLINK = Pattern.compile("(?i)HYPERLINK\\(\"(https?://[^\"]+)\"\\s*[,;)].*");
    private static final Pattern ESCAPE = Pattern.compile("_x([0-9A-F]{4})_");

    private final Path file;
    private final List<String> sheets = new ArrayList<>();
    private @Nullable ReadableWorkbook workbook;
    private SheetHeader header = new SheetHeader(List.of(), -1, false);
    private Iterator<Row> rows = Collections.emptyIterator();
    private long index;

    WorkbookReader(InputStream upload, ReadOptions options) {
        file = Uncheck.get(() -> Files.createTempFile("import", ".xlsx"));
        try {
            try (OutputStream out = Files.newOutputStream(file)) {
                upload.transferTo(out);
            }
            ReadingOptions reading = new ReadingOptions(WorkbookCheck.hasStyles(file), true);
            workbook = new ReadableWorkbook(file.toFile(), reading);
            choose(workbook.getSheets().toList(), options);
        } catch (IOException | XMLStreamException | RuntimeException e) {
            close();
            throw unreadable(e, "");
        }
    }

    private void choose(List<Sheet> all, ReadOptions options) throws IOException {
        List<Sheet> wanted = all.stream()
                .filter(sheet -> options.sheet().isEmpty()
                        ? sheet.getVisibility() == SheetVisibility.VISIBLE
                        : sheet.getName()
                                .strip()
                                .equalsIgnoreCase(options.sheet().strip()))
                .toList();
        if (wanted.isEmpty()) {
            throw RequestError.invalid(
                    "sheet",
                    "must be one of "
                            + ColumnChoice.listed(
                                    all.stream().map(Sheet::getName).toList()));
        }
        Sheet best = null;
        long headerAt = 0;
        for (Sheet sheet : wanted) {
            Iterator<Row> first = sheet.openStream().iterator();
            for (int at = 0; at <= SheetHeader.MAX_TITLE_ROWS && !header.isExact() && first.hasNext(); at++) {
                SheetHeader row = SheetHeader.of(cells(first.next()), options);
                if (row.isBetterThan(best == null ? null : header)
                        && (sheet.equals(best) || header.score() < SheetHeader.RECOGNISED)) {
                    header = row;
                    best = sheet;
                    headerAt = at;
                }
            }
        }
        if (best == null) {
            throw SheetHeader.missing();
        }
        all.forEach(sheet -> sheets.add(sheet.getName()));
        sheets.remove(best.getName());
        sheets.add(0, best.getName());
        rows = best.openStream().iterator();
        for (int at = 0; at <= headerAt; at++) {
            rows.next();
        }
    }

    @Override
    public List<String> header() {
        return header.columns();
    }

    @Override
    public List<String> sheets() {
        return sheets;
    }

    @Override
    public @Nullable Object value(Object cell, boolean onlyText) {
        return CsvCell.read(cell.toString(), onlyText);
    }

    @Override
    public @Nullable FileRow next() {
        try {
            while (rows.hasNext()) {
                Row row = rows.next();
                List<String> cells = cells(row);
                // No separator can have moved a cell here, so one beside the table is only a column without a name.
                FileRow found = header.widened(cells.size())
                        .row(new ListFile.RowPosition(index, row.getRowNum(), row.getRowNum()), cells, null);
                if (found != null) {
                    index++;
                    return found;
                }
            }
            return null;
        } catch (RuntimeException e) {
            throw unreadable(e, " after " + index + " rows");
        }
    }

    private static List<String> cells(Row row) {
        return row.stream().map(cell -> cell == null ? "" : text(cell)).toList();
    }

    /** As the cell would stand in CSV. Of a formula, that is its last result. */
    private static String text(Cell cell) {
        Object value = cell.getValue();
        Matcher link = HYPERLINK.matcher(Objects.requireNonNullElse(cell.getFormula(), ""));
        if (link.matches() && Website.orNull(value) == null) {
            return link.group(1);
        }
        if (value instanceof BigDecimal number && Math.abs(number.scale()) < 100) {
            String format = LITERALS.matcher(Objects.requireNonNullElse(cell.getDataFormatString(), ""))
                    .replaceAll("");
            if (DATE_FORMAT.matcher(format).find() && number.intValue() >= 1 && number.doubleValue() < 2_958_466) {
                LocalDateTime time = cell.asDate().plusNanos(500_000_000).withNano(0);
                return time.toLocalTime().equals(LocalTime.MIDNIGHT)
                        ? time.toLocalDate().toString()
                        : time.toString();
            }
            // A spreadsheet shows 15 digits of a fraction. The rest is the noise of binary numbers.
            return (number.scale() > 0 ? number.round(new MathContext(15)) : number)
                    .stripTrailingZeros()
                    .toPlainString();
        }
        return ESCAPE.matcher(Objects.toString(value, ""))
                .replaceAll(code -> Matcher.quoteReplacement(Character.toString(Integer.parseInt(code.group(1), 16))));
    }

    private static RequestError unreadable(Exception cause, String where) {
        return cause instanceof RequestError known
                ? known
                : new RequestError(
                        400,
                        "body",
                        "is a workbook that is cut short or cannot be read" + where
                                + "; save it again as .xlsx, or as CSV");
    }

    @Override
    public void close() {
        IOUtils.closeQuietly(workbook);
        Uncheck.run(() -> Files.deleteIfExists(file));
    }
}
