package dev.soop.directory.files;

import dev.soop.directory.entry.RequestError;
import dev.soop.directory.entry.UserText;
import dev.soop.directory.entry.Website;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * The names of a sheet's columns. One without a name is "column 3", and a repeated one gets a number.
 *
 * @param score how much the row looks like a header; negative if it cannot be one
 * @param hasDomain whether a cell could be a website, as No.Employees could
 */
record SheetHeader(List<String> columns, int score, boolean hasDomain) {
    /** So many rows may stand above it. */
    static final int MAX_TITLE_ROWS = 100;

    /** From here on, it has a column for the name and one for the website. */
    static final int RECOGNISED = 100;

    private static final int EXACT = RECOGNISED + 2 * ColumnNames.EXACT;

    static SheetHeader of(List<String> cells, ReadOptions options) {
        Set<String> columns = new LinkedHashSet<>();
        List<String> named = new ArrayList<>();
        for (String cell : cells) {
            String label = Columns.label(cell);
            columns.add(Columns.unique(label.isEmpty() ? "column " + (columns.size() + 1) : label, columns));
            if (!label.isEmpty()) {
                named.add(label);
            }
        }
        int score = score(named, options);
        boolean hasDomain = named.stream().anyMatch(cell -> Website.orNull(cell) != null);
        boolean isData = named.stream().anyMatch(cell -> cell.matches("(?i)(https?://|www\\.)\\S+"));
        boolean fits = score == EXACT || (!isData && (score >= RECOGNISED || (named.size() > 1 && !hasDomain)));
        return new SheetHeader(List.copyOf(columns), fits ? score : -1, hasDomain);
    }

    static int score(Collection<String> columns, ReadOptions options) {
        int name = best(columns, options.columns().get("name"), ColumnNames::asName);
        int website = best(columns, options.columns().get("website"), ColumnNames::asWebsite);
        return name + website + (Math.min(name, website) >= ColumnNames.LIKELY ? RECOGNISED : 0);
    }

    static int best(Collection<String> columns, @Nullable String choice, ToIntFunction<String> rank) {
        return columns.stream()
                .filter(column -> column.length() <= 1000)
                .mapToInt(column -> choice != null && ColumnNames.isChosen(column, choice)
                        ? ColumnNames.EXACT
                        : rank.applyAsInt(column))
                .max()
                .orElse(0);
    }

    /** The first row with both columns is the header, whatever the rows below it say. A row of data may say Startup and Web too. */
    boolean isBetterThan(@Nullable SheetHeader earlier) {
        return score >= 0
                && (earlier == null
                        || (score > earlier.score && (isExact() || (earlier.score < RECOGNISED && !hasDomain))));
    }

    boolean isExact() {
        return score == EXACT;
    }

    SheetHeader widened(int width) {
        if (width <= columns.size()) {
            return this;
        }
        Set<String> more = new LinkedHashSet<>(columns);
        while (more.size() < width) {
            more.add(Columns.unique("column " + (more.size() + 1), more));
        }
        return new SheetHeader(List.copyOf(more), score, hasDomain);
    }

    static RequestError missing() {
        return RequestError.invalid(
                "body",
                "must be JSON, a workbook, or CSV separated by commas, semicolons or tabs, and a sheet needs a header"
                        + " row that names its columns, such as name and website");
    }

    /** Null for a row with no value. */
    RowReader.@Nullable FileRow row(ListFile.RowPosition place, List<String> values, @Nullable RequestError fault) {
        Map<String, Object> cells = new LinkedHashMap<>();
        RequestError first = fault;
        for (int at = 0; at < values.size(); at++) {
            if (UserText.trim(values.get(at)).isEmpty()) {
                continue;
            }
            if (at < columns.size()) {
                cells.put(columns.get(at), values.get(at));
            } else if (first == null) {
                first = RequestError.invalid(
                        "row",
                        "has a value in column " + (at + 1)
                                + ", past the header's last; name the column, or quote the cell that holds a separator");
            }
        }
        return cells.isEmpty() && first == null ? null : new RowReader.FileRow(place, cells, first);
    }
}
