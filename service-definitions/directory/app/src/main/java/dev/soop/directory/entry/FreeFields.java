package dev.soop.directory.entry;

import java.util.List;
import java.util.regex.Pattern;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** Rules for the free fields of a startup: all but its id, name and website. */
@API(status = API.Status.INTERNAL)
public final class FreeFields {
    public static final int MAX_FIELDS = 200;
    public static final int MAX_LENGTH = 5000;
    static final int MAX_ITEMS = 100;

    public static final int MAX_NAME = 64;

    /** No dot and no leading dollar sign, so that MongoDB can never take a name for a path or an operator. */
    private static final Pattern FIELD =
            Pattern.compile("[^$.\\s\\p{Z}\\p{Cc}\\p{Cs}][^.\\p{Cc}\\p{Cs}]{0," + (MAX_NAME - 1) + "}");

    private FreeFields() {}

    public static boolean isName(String field) {
        return FIELD.matcher(field).matches();
    }

    public static void check(String field, @Nullable Object value) {
        if (!isName(field)) {
            throw RequestError.invalid(
                    field,
                    "is not a field name: use up to 64 characters, without a dot, and do not start with $ or a space");
        }
        if (value == null) {
            return;
        }
        List<?> items = value instanceof List<?> list ? list : List.of(value);
        if (items.size() > MAX_ITEMS) {
            throw RequestError.invalid(field, "has more than " + MAX_ITEMS + " items");
        }
        if (items.stream().mapToInt(item -> checkedLength(field, item)).sum() > MAX_LENGTH) {
            throw RequestError.invalid(field, "is longer than " + MAX_LENGTH + " characters");
        }
    }

    public static RequestError tooMany() {
        return RequestError.invalid("body", "would give the startup more than " + MAX_FIELDS + " free fields");
    }

    private static int checkedLength(String field, @Nullable Object item) {
        if (item instanceof String text) {
            UserText.requireStorable(field, text);
            return UserText.length(text);
        }
        if (item instanceof Boolean
                || item instanceof Integer
                || item instanceof Long
                || (item instanceof Double number && Double.isFinite(number))) {
            return 0;
        }
        throw RequestError.invalid(
                field,
                item instanceof Number
                        ? "is a number that does not fit 64 bits; send it as text"
                        : "must be text, a number, true, false or a list of those");
    }
}
