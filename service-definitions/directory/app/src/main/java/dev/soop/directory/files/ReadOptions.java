package dev.soop.directory.files;

import dev.soop.directory.entry.RequestError;
import java.nio.charset.Charset;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * What the sender says about a file, where it cannot tell by itself.
 *
 * @param charset for a file that does not show its own
 * @param columns the column for each of the {@link #FIELDS} that was given one, or {@link #NONE}
 * @param sheet of a workbook, or the key of a list in JSON; empty to find it
 * @param dates {@code dmy}, {@code mdy}, {@code ymd}, or empty to read only dates that can mean one day
 */
@API(status = API.Status.INTERNAL)
public record ReadOptions(@Nullable Charset charset, Map<String, String> columns, String sheet, String dates) {
    /** The fields whose column can be chosen. */
    public static final List<String> FIELDS = List.of("name", "website", "id", "confirmed", "contact");

    public static final String NONE = "none";

    /** @param given a parameter's value, or empty text */
    public static ReadOptions of(UnaryOperator<String> given) {
        Map<String, String> columns = new HashMap<>();
        FIELDS.forEach(field -> columns.put(field, given.apply(field)));
        columns.values().removeIf(String::isBlank);
        String dates = given.apply("dates").strip().toLowerCase(Locale.ROOT);
        if (!dates.isEmpty() && !SheetDates.ORDERS.contains(dates)) {
            throw RequestError.invalid("dates", "must be dmy, mdy or ymd: the order of day, month and year");
        }
        String charset = given.apply("charset");
        return new ReadOptions(
                charset.isBlank() ? null : Encodings.named(charset), columns, given.apply("sheet"), dates);
    }
}
