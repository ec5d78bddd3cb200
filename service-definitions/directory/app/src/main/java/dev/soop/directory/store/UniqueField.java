package dev.soop.directory.store;

import java.util.Arrays;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apiguardian.api.API;

/** A field that no two startups share. */
@API(status = API.Status.INTERNAL)
public enum UniqueField {
    ID("id", StartupBson.ID),
    WEBSITE("website", StartupBson.WEBSITE_KEY),
    NAME("name", StartupBson.NAME_KEY);

    public static final int DUPLICATE_CODE = 11000;
    public static final String TAKEN = "is already taken";

    /** Only the first match is the server's own wording: the user's value follows it. */
    private static final Pattern REFUSED_KEY = Pattern.compile(" dup key: \\{ ?([^:]*):");

    public final String label;
    final String key;

    UniqueField(String label, String key) {
        this.label = label;
        this.key = key;
    }

    /** From the text of a duplicate key error: the driver drops the server's {@code keyPattern} from write errors. */
    public static Optional<UniqueField> refusedBy(String message) {
        Matcher refused = REFUSED_KEY.matcher(message);
        String key = refused.find() ? refused.group(1) : "";
        return Arrays.stream(values()).filter(field -> field.key.equals(key)).findFirst();
    }
}
