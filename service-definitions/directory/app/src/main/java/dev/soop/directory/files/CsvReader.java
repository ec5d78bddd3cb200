package dev.soop.directory.files;

import dev.soop.directory.entry.RequestError;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.apache.commons.io.function.Uncheck;
import org.jspecify.annotations.Nullable;

/** The rows of CSV below its header. After a row that cannot be read, it goes on from that row's second line. */
final class CsvReader implements RowReader {
    private static final Pattern SEPARATOR_HINT = Pattern.compile("(?i)\"?sep=([^\"\\r\\n])");
    private static final Pattern LINE_START = Pattern.compile("^|(?<=\\n)|(?<=\\r)(?!\\n)");
    private static final Pattern THOUSANDS = Pattern.compile("-?[1-9][0-9]{0,2}\\.[0-9]{3}");

    private final ImportText text;
    private final char separator;
    private final SheetHeader header;

    /** The lines that the parser has had, from the first of the present row on. */
    private final Deque<String> given = new ArrayDeque<>();

    /** Those that it must have again. */
    private final Deque<String> again = new ArrayDeque<>();

    private long givenLength;
    private CSVParser parser;
    private long linesBeforeParser;
    private long line;
    private long row;
    private long index;

    private CsvReader(ImportText text, int titleLines, char separator, SheetHeader header) {
        this.text = text;
        this.separator = separator;
        this.header = header;
        for (int skipped = 0; skipped < titleLines; skipped++) {
            text.readLine();
        }
        line = titleLines + 1L;
        row = titleLines;
        parser = newParser();
        next();
        index = 0;
    }

    /** Each line is tried by itself, so that a title which leaves a quote open cannot hide the header. */
    static CsvReader open(ImportText text, ReadOptions options) {
        String head = text.head(1);
        Matcher hint = SEPARATOR_HINT.matcher(head);
        String separators = (hint.lookingAt() ? hint.group(1) : "") + ",;\t|";
        SheetHeader best = null;
        int bestLine = 0;
        char bestSeparator = ',';
        Matcher start = LINE_START.matcher(head);
        for (int at = 0; at <= SheetHeader.MAX_TITLE_ROWS && (best == null || !best.isExact()) && start.find(); at++) {
            SheetHeader onLine = null;
            for (int candidate = 0; candidate < separators.length(); candidate++) {
                char separator = separators.charAt(candidate);
                SheetHeader header = SheetHeader.of(cells(head.substring(start.start()), format(separator)), options);
                if (header.isBetterThan(best)
                        || (onLine != null
                                && header.score() >= onLine.score()
                                && header.columns().size() > onLine.columns().size())) {
                    best = header;
                    onLine = header;
                    bestLine = at;
                    bestSeparator = separator;
                }
            }
        }
        if (best != null) {
            return new CsvReader(text, bestLine, bestSeparator, best);
        }
        // If a wrong encoding cut the head short, this finds it, and that is the better thing to report.
        head.lines().limit(SheetHeader.MAX_TITLE_ROWS).forEach(seen -> text.readLine());
        text.readLine();
        throw head.isBlank() ? new RequestError(400, "body", "is empty") : SheetHeader.missing();
    }

    @Override
    public List<String> header() {
        return header.columns();
    }

    @Override
    public @Nullable Object value(Object cell, boolean onlyText) {
        // Where cells are separated by semicolons, 1.234 is as likely to mean 1234.
        String written = cell.toString();
        return CsvCell.read(
                written,
                onlyText || (separator == ';' && THOUSANDS.matcher(written).matches()));
    }

    @Override
    public @Nullable FileRow next() {
        while (true) {
            for (; line <= linesBeforeParser + parser.getCurrentLineNumber() && !given.isEmpty(); line++) {
                givenLength -= given.remove().length();
            }
            ListFile.RowPosition place = new ListFile.RowPosition(index, ++row, line);
            FileRow found;
            try {
                if (!parser.iterator().hasNext()) {
                    return null;
                }
                found = whole(place, Arrays.asList(parser.iterator().next().values()));
            } catch (UncheckedIOException e) {
                found = broken(place);
            }
            if (found != null) {
                index++;
                return found;
            }
        }
    }

    private @Nullable FileRow whole(ListFile.RowPosition place, List<String> cells) {
        FileRow found = header.row(place, cells, null);
        // Spreadsheets may leave out empty cells at the end of a row, but they finish the line.
        if (found != null
                && cells.size() < header.columns().size()
                && given.size() == 1
                && !ImportText.isWhole(given.element())) {
            throw new RequestError(
                    400,
                    "body",
                    "is cut off: its last row, at line " + line + ", has " + cells.size() + " of "
                            + header.columns().size() + " cells and no line break");
        }
        return found;
    }

    private @Nullable FileRow broken(ListFile.RowPosition place) {
        String first = given.remove();
        String rule = "A quoted cell must end with a quote, and a quote inside it must be doubled";
        if (!ImportText.isWhole(first)
                && cells(first, format(separator).setTrailingData(true)).isEmpty()) {
            throw new RequestError(
                    400, "body", "is cut off or has a stray quote in the row at line " + line + ". " + rule);
        }
        given.descendingIterator().forEachRemaining(again::push);
        given.clear();
        givenLength = 0;
        line++;
        parser = newParser();
        return header.row(
                place,
                cells(first, format(separator).setTrailingData(true).setLenientEof(true)),
                first.length() > ImportText.MAX_ROW
                        ? ImportText.tooLong()
                        : RequestError.invalid("row", "has a stray quote. " + rule));
    }

    private CSVParser newParser() {
        linesBeforeParser = line - 1;
        return Uncheck.get(() -> format(separator).get().parse(new Lines()));
    }

    /** Those of the first row; none if it cannot be read. */
    private static List<String> cells(String text, CSVFormat.Builder format) {
        try (CSVParser once = format.get().parse(new StringReader(text))) {
            return once.stream().findFirst().map(CSVRecord::toList).orElse(List.of());
        } catch (IOException | UncheckedIOException e) {
            return List.of();
        }
    }

    private static CSVFormat.Builder format(char separator) {
        return CSVFormat.RFC4180.builder().setDelimiter(separator).setIgnoreSurroundingSpaces(true);
    }

    /** Gives the parser a line at a time, so that it reads no further than it must. */
    private final class Lines extends Reader {
        private String current = "";
        private int at;

        @Override
        public int read(char[] into, int offset, int length) throws IOException {
            if (at == current.length()) {
                String next = again.isEmpty() ? text.readLine() : again.pop();
                if (next == null) {
                    return -1;
                }
                given.add(next);
                givenLength += next.length();
                current = next;
                at = 0;
            } else if (givenLength > ImportText.MAX_ROW) {
                throw new IOException("The row is too long");
            }
            if (givenLength - current.length() > ImportText.MAX_ROW) {
                throw new IOException("A quote is never closed");
            }
            int count = Math.min(length, current.length() - at);
            current.getChars(at, at + count, into, offset);
            at += count;
            return count;
        }

        @Override
        public void close() {}
    }
}
