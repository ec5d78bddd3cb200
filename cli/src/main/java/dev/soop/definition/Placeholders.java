package dev.soop.definition;

import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** {@code ${NAME}} in an answer file. Only known names count, since such files are full of shell. */
public final class Placeholders {
    private static final Pattern ANY = Pattern.compile("\\$\\{(" + Names.VARIABLE + ")}");

    private Placeholders() {}

    /** In one pass, so that a value is never taken for a placeholder. */
    public static String fill(String template, Map<String, String> values) {
        return ANY.matcher(template)
                .replaceAll(found -> Matcher.quoteReplacement(values.getOrDefault(found.group(1), found.group())));
    }

    static List<MatchResult> in(String template) {
        return ANY.matcher(template).results().toList();
    }
}
