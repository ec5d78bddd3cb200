package dev.soop.directory.entry;

import java.net.IDN;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** Rules for the mail address of an entry's contact. No message quotes it. */
@API(status = API.Status.INTERNAL)
public final class ContactAddress {
    /** No released free field starts with an underscore, so one that is called contact stays as it is. */
    public static final String FIELD = "_contact";

    /** In a change: the address is removed. */
    public static final String NONE = "";

    private static final int MAX_LENGTH = 254;
    private static final Pattern FORM = Pattern.compile("[\\w%+'&=/-]++(?:\\.[\\w%+'&=/-]++)*+@([^\\s@]++)");

    private ContactAddress() {}

    public static boolean isValid(String text) {
        try {
            return !parse(text).equals(NONE);
        } catch (RequestError e) {
            return false;
        }
    }

    static String parse(@Nullable Object value) {
        if (value == null
                || (value instanceof String blank && UserText.trim(blank).isEmpty())) {
            return NONE;
        }
        Matcher address = FORM.matcher(UserText.line(FIELD, value, MAX_LENGTH).replaceFirst("(?i)^mailto:", ""));
        try {
            if (address.matches() && !HostName.key(address.group(1)).isEmpty()) {
                return address.group().substring(0, address.start(1)) + IDN.toASCII(address.group(1));
            }
        } catch (RequestError | IllegalArgumentException noDomain) {
            throw invalid();
        }
        throw invalid();
    }

    private static RequestError invalid() {
        return RequestError.invalid(FIELD, "must be one mail address, such as hello@example.com");
    }
}
