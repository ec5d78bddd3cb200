package dev.soop.directory.files;

import dev.soop.directory.entry.ContactAddress;
import dev.soop.directory.entry.RequestError;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** An uploaded list of companies, in whatever format, read as entries. */
@API(status = API.Status.INTERNAL)
public final class ListFile implements AutoCloseable {
    /** The columns are chosen from so many rows. */
    private static final int SAMPLE = 100;

    private static final int SHOWN = 5;
    private static final int MAX_WARNINGS = 20;

    /** "[Draft] Startups" is the title of a sheet. */
    private static final Pattern JSON_START = Pattern.compile("\\s*(\\{|\\[(?!(?!null|true|false)\\p{L}))");

    /**
     * @param index among the entries of the file, from 0
     * @param row as a spreadsheet numbers it; in JSON, the index plus 1
     * @param line where the row starts, from 1
     */
    public record RowPosition(long index, long row, long line) {}

    /**
     * @param name as written, and so is the website; null if the row has none
     * @param fields gives them as {@code StartupInput} takes them, or throws this row's {@code RequestError}
     */
    public record ListRow(
            RowPosition place,
            @Nullable String name,
            @Nullable String website,
            Supplier<Map<String, Object>> fields) {}

    /**
     * What was made of the file.
     *
     * @param chosen the column of each of {@link ReadOptions#FIELDS} that has one
     * @param sheets the one that was read, and then the others
     */
    public record FileSummary(
            Map<String, String> chosen,
            List<String> columns,
            List<String> sheets,
            List<ListRow> firstRows,
            List<String> warnings) {}

    private final PushbackInputStream upload;
    private final ReadOptions options;
    private final TextDecoder decoder;
    private final Map<String, List<Object>> values = new LinkedHashMap<>();
    private final Map<String, String> chosen = new LinkedHashMap<>();
    private final List<String> warnings = new ArrayList<>();
    private final Deque<RowReader.FileRow> sample = new ArrayDeque<>();
    private final List<ListRow> firstRows = new ArrayList<>();
    private RowReader reader = () -> null;
    private @Nullable Columns columns;
    private @Nullable RequestError afterSample;

    /** @param mayGuess whether text that is not UTF-8 may be taken for Western if it looks so */
    public ListFile(InputStream upload, ReadOptions options, boolean mayGuess) {
        this.upload = new PushbackInputStream(upload, 4);
        this.options = options;
        this.decoder = new TextDecoder(this.upload, options.charset(), mayGuess);
    }

    /**
     * Null after the last.
     *
     * @throws RequestError if the file cannot be read any further
     */
    public @Nullable ListRow next() {
        Columns known = columns == null ? open() : columns;
        if (sample.isEmpty() && afterSample != null) {
            throw afterSample;
        }
        RowReader.FileRow row = sample.isEmpty() ? reader.next() : sample.remove();
        if (row == null) {
            return null;
        }
        ListRow entry =
                new ListRow(row.place(), known.text("name", row.cells()), known.text("website", row.cells()), () -> {
                    if (row.fault() != null) {
                        throw row.fault();
                    }
                    return known.entry(row.cells());
                });
        if (firstRows.size() < SHOWN) {
            firstRows.add(entry);
        }
        return entry;
    }

    public FileSummary summary() {
        List<String> all = new ArrayList<>(decoder.warnings());
        List<String> sheets = reader.sheets();
        if (sheets.size() > 1 && options.sheet().isEmpty()) {
            all.add("Only " + ColumnChoice.quoted(sheets.get(0)) + " was read, not "
                    + ColumnChoice.listed(sheets.subList(1, sheets.size())) + ". Choose another with sheet="
                    + sheets.get(1));
        }
        all.addAll(warnings);
        Map<String, String> present = new LinkedHashMap<>(chosen);
        present.values().retainAll(values.keySet());
        return new FileSummary(present, List.copyOf(values.keySet()), sheets, firstRows, all);
    }

    private Columns open() {
        if (isZip()) {
            reader = new WorkbookReader(upload, options);
        } else {
            ImportText text = new ImportText(decoder);
            reader = JSON_START.matcher(text.head(1)).lookingAt()
                    ? JsonLayout.open(text, options)
                    : CsvReader.open(text, options);
        }
        reader.header().forEach(column -> values.put(column, new ArrayList<>()));
        readSample();
        if (!values.isEmpty() || options.columns().isEmpty()) {
            new ColumnChoice(values, !reader.header().isEmpty(), options, this::warn).into(chosen);
        }
        values.forEach((column, first) -> {
            long addresses = first.stream()
                    .map(String::valueOf)
                    .filter(ContactAddress::isValid)
                    .count();
            if (2 * addresses > first.size()
                    && !chosen.containsValue(column)
                    && !options.columns().containsKey("contact")) {
                warn("Anyone can read the mail addresses in " + ColumnChoice.quoted(column)
                        + ". To keep them private and use them as contacts, choose contact=" + column);
            }
        });
        columns = new Columns(reader, chosen, options.dates(), this::warn);
        return columns;
    }

    private void readSample() {
        try {
            for (long size = 0; sample.size() < SAMPLE && size < ImportText.MAX_ROW; ) {
                RowReader.FileRow row = reader.next();
                if (row == null) {
                    return;
                }
                sample.add(row);
                size += row.cells().toString().length();
                row.cells().forEach((column, cell) -> {
                    Object value = reader.value(cell, true);
                    List<Object> all = values.computeIfAbsent(column, first -> new ArrayList<>());
                    if (value != null && !"".equals(value)) {
                        all.add(value instanceof List<?> items && items.size() == 1 ? items.get(0) : value);
                    }
                });
            }
        } catch (RequestError e) {
            if (sample.isEmpty()) {
                throw e;
            }
            afterSample = e;
        }
    }

    private boolean isZip() {
        try {
            byte[] start = upload.readNBytes(4);
            upload.unread(start);
            return Arrays.equals(start, new byte[] {'P', 'K', 3, 4});
        } catch (IOException e) {
            throw new RequestError(400, "body", "was cut short");
        }
    }

    private void warn(String sentence) {
        if (warnings.size() < MAX_WARNINGS) {
            warnings.add(sentence);
        }
    }

    /** The upload stays its owner's to close. */
    @Override
    public void close() {
        reader.close();
    }
}
