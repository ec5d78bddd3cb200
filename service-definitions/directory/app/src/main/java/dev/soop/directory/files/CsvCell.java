package dev.soop.directory.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.soop.directory.entry.PlainJson;
import dev.soop.directory.entry.RequestError;
import dev.soop.directory.entry.UserText;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A value as the text of a cell, and back. An apostrophe guards text that a spreadsheet would run, or that would come
 * back as something else. It is taken off only where it would have been put on, so {@code 't Hooft} keeps its own.
 */
final class CsvCell {
    private static final String FORMULA_STARTS = "=+-@＝＋－＠";
    private static final String BEFORE_FORMULA = "(?=['\" ]*+[" + FORMULA_STARTS.replace("-", "\\-") + "])";

    /** A spreadsheet that expects another separator ignores the quotes, and starts a cell after any of these. */
    private static final String AFTER_SEPARATOR = "(?<=[;\\t\\r\\n])";

    private static final Pattern UNGUARDED = Pattern.compile(AFTER_SEPARATOR + BEFORE_FORMULA);
    private static final Pattern GUARD = Pattern.compile(AFTER_SEPARATOR + "'" + BEFORE_FORMULA);
    private static final Pattern WHOLE = Pattern.compile("0|-?[1-9][0-9]{0,18}");
    private static final Pattern FRACTION = Pattern.compile("-?[0-9]{1,20}\\.[0-9]{1,20}(E-?[0-9]{1,3})?");

    private CsvCell() {}

    static String write(Object value) {
        String cell = value instanceof String text ? (needsGuard(text) ? "'" + text : text) : PlainJson.write(value);
        return UNGUARDED.matcher(cell).replaceAll("'");
    }

    /** A free field's name in the header. An apostrophe marks one that must be taken to the letter. */
    static String heading(String field) {
        boolean plain = Character.isLetterOrDigit(field.charAt(0))
                && Columns.label(field).equals(field)
                && !CsvWriter.OWN.contains(ColumnNames.bare(field));
        return UNGUARDED.matcher(plain ? field : "'" + field).replaceAll("'");
    }

    static String withoutInnerGuards(String cell) {
        return cell.indexOf('\'') < 0 ? cell : GUARD.matcher(cell).replaceAll("");
    }

    /** Null for an empty cell. */
    static @Nullable Object read(String cell, boolean onlyText) {
        String text = withoutInnerGuards(cell);
        if (text.startsWith("'") && needsGuard(text.substring(1))) {
            return text.substring(1);
        }
        text = UserText.trim(text);
        if (text.isEmpty()) {
            return null;
        }
        return onlyText ? text : typed(text);
    }

    private static boolean needsGuard(String text) {
        int start = 0;
        while (text.startsWith("'", start)) {
            start++;
        }
        String rest = text.substring(start);
        return rest.isEmpty()
                || FORMULA_STARTS.indexOf(rest.charAt(0)) >= 0
                || Character.isISOControl(rest.charAt(0))
                || UserText.trim(rest).length() < rest.length()
                || !(typed(rest) instanceof String);
    }

    /** A number only if it is written back the same, so that 007, 1.10 and +47 lose nothing. */
    private static Object typed(String text) {
        char first = text.charAt(0);
        try {
            if (first == '-' || (first >= '0' && first <= '9')) {
                if (WHOLE.matcher(text).matches()) {
                    return JsonRow.whole(Long.parseLong(text));
                }
                if (FRACTION.matcher(text).matches()
                        && Double.valueOf(text).toString().equals(text)) {
                    return Double.valueOf(text);
                }
            } else if (first == '[' && text.endsWith("]")) {
                List<?> items = (List<?>) requireNonNull(PlainJson.parse(text.getBytes(UTF_8)));
                return items.stream().allMatch(JsonRow::isPlain) ? items : text;
            }
        } catch (NumberFormatException | RequestError onlyLooksSo) {
            return text;
        }
        return text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false") ? Boolean.valueOf(text) : text;
    }
}
