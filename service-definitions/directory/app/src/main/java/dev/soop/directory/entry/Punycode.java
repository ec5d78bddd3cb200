package dev.soop.directory.entry;

import java.util.Arrays;

/**
 * The encoder of RFC 3492, for one label. The JDK keeps its own private, and ICU4J would triple the size of the jar.
 */
final class Punycode {
    private static final String DIGITS = "abcdefghijklmnopqrstuvwxyz0123456789";
    private static final int BASE = 36;
    private static final int MAX_THRESHOLD = 26;

    private Punycode() {}

    static String encode(int[] label) {
        StringBuilder out = new StringBuilder();
        Arrays.stream(label).filter(c -> c < 128).forEach(out::appendCodePoint);
        int ascii = out.length();
        if (ascii > 0) {
            out.append('-');
        }
        int placed = ascii;
        int bias = 72;
        int reached = 128;
        int delta = 0;
        for (int next :
                Arrays.stream(label).filter(c -> c >= 128).distinct().sorted().toArray()) {
            delta += (next - reached) * (placed + 1);
            for (int c : label) {
                if (c < next) {
                    delta++;
                } else if (c == next) {
                    appendNumber(out, delta, bias);
                    bias = adapt(delta / (placed == ascii ? 700 : 2), placed + 1);
                    placed++;
                    delta = 0;
                }
            }
            delta++;
            reached = next + 1;
        }
        return out.toString();
    }

    private static void appendNumber(StringBuilder out, int number, int bias) {
        int rest = number;
        for (int position = BASE; ; position += BASE) {
            int threshold = Math.max(1, Math.min(MAX_THRESHOLD, position - bias));
            if (rest < threshold) {
                out.append(DIGITS.charAt(rest));
                return;
            }
            out.append(DIGITS.charAt(threshold + (rest - threshold) % (BASE - threshold)));
            rest = (rest - threshold) / (BASE - threshold);
        }
    }

    private static int adapt(int damped, int placed) {
        int delta = damped + damped / placed;
        int bias = 0;
        while (delta > (BASE - 1) * MAX_THRESHOLD / 2) {
            delta /= BASE - 1;
            bias += BASE;
        }
        return bias + BASE * delta / (delta + 38);
    }
}
