package dev.soop.definition;

import static java.util.stream.Collectors.joining;

import java.util.Collection;
import java.util.Locale;
import java.util.Optional;
import org.apiguardian.api.API;

/** Finds the name that a mistyped one was meant to be. */
public final class Nearest {
    private static final int LISTED = 20;

    private Nearest() {}

    public static Optional<String> to(String typed, Collection<String> known) {
        String wanted = simplified(typed);
        int best = Math.min(3, Math.max(1, wanted.length() / 3)) + 1;
        String nearest = null;
        for (String name : known) {
            String candidate = simplified(name);
            if (Math.abs(candidate.length() - wanted.length()) < best) {
                int distance = distance(wanted, candidate);
                if (distance < best && distance < wanted.length()) {
                    best = distance;
                    nearest = name;
                }
            }
        }
        return Optional.ofNullable(nearest);
    }

    /** The end of a message about an unknown name: its full stop, then the nearest name or else all of them. */
    public static String advice(String typed, Collection<String> known) {
        Optional<String> nearest = to(typed, known);
        if (nearest.isPresent()) {
            return ". Did you mean \"" + nearest.get() + "\"?";
        } else if (known.isEmpty()) {
            return ". There are none.";
        }
        return ". Known: " + known.stream().sorted().limit(LISTED).collect(joining(", "))
                + (known.size() > LISTED ? " and more." : ".");
    }

    private static String simplified(String name) {
        return name.toLowerCase(Locale.ROOT).replace("-", "").replace("_", "");
    }

    /** Edits between two words, where swapping neighbours counts as one. */
    private static int distance(String a, String b) {
        int[][] edits = new int[a.length() + 1][b.length() + 1];
        for (int i = 0; i <= a.length(); i++) {
            for (int j = 0; j <= b.length(); j++) {
                if (i == 0 || j == 0) {
                    edits[i][j] = i + j;
                    continue;
                }
                int replace = edits[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                edits[i][j] = Math.min(replace, Math.min(edits[i - 1][j], edits[i][j - 1]) + 1);
                if (i > 1 && j > 1 && a.charAt(i - 1) == b.charAt(j - 2) && a.charAt(i - 2) == b.charAt(j - 1)) {
                    edits[i][j] = Math.min(edits[i][j], edits[i - 2][j - 2] + 1);
                }
            }
        }
        return edits[a.length()][b.length()];
    }

    /** The whole message about an unknown name: the complaint, the name in quotes, and the advice. */
    @API(status = API.Status.INTERNAL)
    public static String unknown(String complaint, String typed, Collection<String> known) {
        return complaint + " \"" + typed + "\"" + advice(typed, known);
    }
}
