package dev.soop.directory.transfer;

import static java.util.Objects.requireNonNull;

import dev.soop.directory.entry.RequestError;
import dev.soop.directory.entry.UserText;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.apache.commons.io.function.Uncheck;
import org.jspecify.annotations.Nullable;

/** The rows of a sheet below its header. */
final class CsvReader implements RowReader {
    private static final int MAX_TITLE_LINES = 100;
    private static final Pattern SEPARATOR_HINT = Pattern.compile("(?i)\"?sep=([^\"\\r\\n])");
    private static final Pattern WRAPPED_ID = Pattern.compile("ObjectId\\(\"?([0-9a-f]{24})\"?\\)|([0-9]+)\\.0");
    private static final Pattern THOUSANDS = Pattern.compile("-?[1-9][0-9]{0,2}\\.[0-9]{3}");

    private final ImportText text;
    private final CSVParser parser;
    private final Iterator<CSVRecord> records;
    private final int titleLines;
    private final char separator;
    private final List<String> fields;
    private long line;
    private long index;

    private CsvReader(ImportText text, int titleLines, char separator) {
        this.text = text;
        this.titleLines = titleLines;
        this.separator = separator;
        for (int skipped = 0; skipped < titleLines; skipped++) {
            text.readLine();
        }
        CSVFormat.Builder format =
                CSVFormat.RFC4180.builder().setDelimiter(separator).setIgnoreSurroundingSpaces(true);
        parser = Uncheck.get(() -> format.get().parse(text));
        records = parser.iterator();
        fields = CsvHeader.fields(requireNonNull(record()).toList());
    }

    /** The header is the first line that some separator splits into a name and a website column. */
    static CsvReader open(ImportText text) {
        String head = text.head();
        Matcher hint = SEPARATOR_HINT.matcher(head);
        String separators = (hint.lookingAt() ? hint.group(1) : "") + ",;\t|";
        List<String> lines = head.lines().limit(MAX_TITLE_LINES + 1).toList();
        for (int at = 0; at < lines.size(); at++) {
            for (int candidate = 0; candidate < separators.length(); candidate++) {
                if (CsvHeader.isHeader(lines.get(at), separators.charAt(candidate))) {
                    return new CsvReader(text, at, separators.charAt(candidate));
                }
            }
        }
        // If a wrong encoding cut the head short, this finds it, and that is the better thing to report.
        lines.forEach(seen -> text.readLine());
        text.readLine();
        throw head.isBlank() ? new RequestError(400, "body", "is empty") : CsvHeader.missing();
    }

    @Override
    public @Nullable ImportRow next() {
        for (CSVRecord record = record(); record != null; record = record()) {
            String[] cells = record.values();
            if (Arrays.stream(cells).allMatch(cell -> UserText.trim(cell).isEmpty())) {
                continue;
            }
            // Spreadsheets may leave out empty cells at the end of a row, but they finish the line.
            if (cells.length < fields.size() && text.endedMidLine()) {
                throw new RequestError(
                        400,
                        "body",
                        "is cut off: its last row, at line " + line + ", has " + cells.length + " of " + fields.size()
                                + " cells and no line break");
            }
            return new ImportRow(
                    new ImportResult.RowPosition(index++, titleLines + record.getRecordNumber(), line),
                    () -> entry(cells));
        }
        return null;
    }

    private @Nullable CSVRecord record() {
        line = titleLines + parser.getCurrentLineNumber() + 1;
        text.startRow(line);
        try {
            return records.hasNext() ? records.next() : null;
        } catch (UncheckedIOException e) {
            throw new RequestError(
                    400,
                    "body",
                    "is cut off or has a stray quote in the row at line " + line
                            + ". A quoted cell must end with a quote, and a quote inside it must be doubled");
        }
    }

    private Map<String, Object> entry(String[] cells) {
        Map<String, Object> entry = new LinkedHashMap<>();
        for (int column = 0; column < cells.length; column++) {
            String field = column < fields.size() ? fields.get(column) : "";
            Object value = value(field, cells[column]);
            if (value != null && field.isEmpty()) {
                throw RequestError.invalid(
                        "row",
                        "has a value in column " + (column + 1)
                                + ", which has no name; name the column, or quote the cell that holds a separator");
            }
            if (value != null) {
                entry.put(field, value);
            }
        }
        return entry;
    }

    private @Nullable Object value(String field, String cell) {
        // As mongoexport writes an ObjectId, and as pandas writes a whole number in a column with gaps.
        if (field.equals("id") && WRAPPED_ID.matcher(cell).matches()) {
            return WRAPPED_ID.matcher(cell).replaceFirst("$1$2");
        }
        // Where cells are separated by semicolons, 1.234 is as likely to mean 1234.
        boolean ambiguous = separator == ';' && THOUSANDS.matcher(cell).matches();
        return CsvCell.read(cell, ambiguous || CsvHeader.OWN.contains(field));
    }
}
