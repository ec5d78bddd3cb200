package dev.soop.definition;

import dev.soop.base.Sha256;
import dev.soop.definition.yaml.Value;
import java.text.Normalizer;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.apiguardian.api.API;

/** The rules for names. Those of domains, services and roles become parts of host names. */
public final class Names {
    @API(status = API.Status.INTERNAL)
    public static final String VARIABLE = "[A-Za-z_][A-Za-z0-9_]*";

    public static final String IMAGE = "[a-z0-9]([a-z0-9._-]{0,61}[a-z0-9])?";

    private static final Pattern LABEL = Pattern.compile("[a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?");
    private static final Pattern KEY = Pattern.compile("[A-Za-z_][A-Za-z0-9_-]{0,62}");
    private static final Pattern VARIABLE_NAME = Pattern.compile(VARIABLE);
    /** Latin letters that Unicode does not split into a base and an accent. */
    private static final Map<String, String> SPELLINGS =
            Map.of("ß", "ss", "æ", "ae", "œ", "oe", "ø", "o", "ł", "l", "đ", "d", "ð", "d", "þ", "th", "ı", "i");

    private Names() {}

    public static boolean isLabel(String name) {
        return LABEL.matcher(name).matches();
    }

    /** {@code Ada.Lovelace} gives {@code ada-lovelace}. Names in other scripts get a digest, so that they stay apart. */
    static String fitForHost(String name) {
        String plain = Normalizer.normalize(name, Normalizer.Form.NFKD)
                .replaceAll("\\p{M}", "")
                .toLowerCase(Locale.ROOT);
        for (Map.Entry<String, String> spelling : SPELLINGS.entrySet()) {
            plain = plain.replace(spelling.getKey(), spelling.getValue());
        }
        String label = plain.replaceAll("[^a-z0-9]+", "-").replaceAll("^-|-$", "");
        if (label.isEmpty() || plain.codePoints().anyMatch(c -> c > 127 && Character.isLetterOrDigit(c))) {
            return (label.isEmpty() ? "u" : label + "-") + Sha256.of(plain).substring(0, 6);
        }
        return label;
    }

    @API(status = API.Status.INTERNAL)
    public static boolean checkLabel(String what, String name, Position position, Problems problems) {
        if (isLabel(name)) {
            return true;
        }
        String fit = fitForHost(name);
        problems.add(
                position,
                what + " \"" + name + "\" cannot be part of a host name. Use at most "
                        + Limits.HOST_NAME + " lower-case letters, digits and inner hyphens"
                        + (isLabel(fit) && !name.isBlank() ? ", such as \"" + fit + "\"." : "."));
        return false;
    }

    /** A name that templates reach after a dot, where Mustache keeps {@code this} for itself. */
    @API(status = API.Status.INTERNAL)
    public static void checkKey(String what, Value entry) {
        if (!KEY.matcher(entry.name()).matches() || entry.name().equals("this")) {
            entry.rejectKey("\"" + entry.name() + "\" cannot name a " + what
                    + ". Use letters, digits, _ and -, and start with a letter.");
        }
    }

    @API(status = API.Status.INTERNAL)
    public static void checkVariable(String name, Position position, Problems problems) {
        if (!VARIABLE_NAME.matcher(name).matches()) {
            problems.add(
                    position,
                    "\"" + name
                            + "\" cannot name an environment variable. Use letters, digits and _, and start with a letter.");
        }
    }
}
