package dev.soop.directory.entry;

import java.util.List;
import java.util.regex.Pattern;
import org.apiguardian.api.API;
import org.bson.types.ObjectId;

/** An id is text. One that looks like an ObjectId, as the generated ones do, is stored as an ObjectId. */
@API(status = API.Status.INTERNAL)
public record StartupId(String text) {
    private static final Pattern FORM = Pattern.compile("[A-Za-z0-9][A-Za-z0-9_-]{0,63}");
    private static final Pattern OBJECT_ID = Pattern.compile("[0-9a-f]{24}");

    /** Words kept for routes that stand where an id does. */
    private static final List<String> RESERVED = List.of("bulk", "count", "export", "import", "new", "stale");

    public static boolean isValid(String text) {
        return FORM.matcher(text).matches();
    }

    /** Whether it has the form of a generated id, which no two lists share by chance. */
    public boolean isGenerated() {
        return OBJECT_ID.matcher(text).matches();
    }

    public static StartupId generate() {
        return new StartupId(new ObjectId().toHexString());
    }

    /** The number 1 and the text "1" are one id, since a URL cannot tell them apart. */
    static StartupId fromJson(Object value) {
        boolean fits = value instanceof String || value instanceof Integer || value instanceof Long;
        String text = value.toString();
        if (!fits || !FORM.matcher(text).matches()) {
            throw RequestError.invalid(
                    "id",
                    "must be a whole number from 0, or up to 64 letters, digits, - and _ that start with a letter or"
                            + " digit");
        }
        if (RESERVED.contains(text)) {
            throw RequestError.invalid("id", "must not be one of " + String.join(", ", RESERVED));
        }
        return new StartupId(text);
    }

    public static StartupId fromPath(String text) {
        if (!FORM.matcher(text).matches()) {
            throw RequestError.unknownId();
        }
        return new StartupId(text);
    }

    public Object stored() {
        return isGenerated() ? new ObjectId(text) : text;
    }
}
