package dev.soop.base;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.util.Comparator;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import org.apiguardian.api.API;

/** Masks known secrets in text that soop did not write: logs, the output of hooks, and replies. */
public final class Redactor {
    /** Masking anything shorter would garble the text around it, and give the value away by where the masks are. */
    private static final int SHORTEST = 4;

    private final Set<String> forms = new ConcurrentSkipListSet<>(
            Comparator.comparingInt(String::length).reversed().thenComparing(Comparator.naturalOrder()));

    public void add(Secret secret) {
        // Logs are read a line at a time, so each line of a key file must be known alone.
        secret.reveal()
                .lines()
                .map(String::strip)
                .filter(line -> line.length() >= SHORTEST)
                .forEach(line -> {
                    forms.add(line);
                    forms.add(URLEncoder.encode(line, UTF_8));
                });
    }

    /** For the start of a longer text, which may end in the middle of a secret, or of a character. */
    @API(status = API.Status.INTERNAL)
    public String redactStart(String start) {
        String text = start.replaceFirst("\uFFFD+$", "");
        for (int at = 0; at <= text.length() - SHORTEST; at++) {
            String rest = text.substring(at);
            if (forms.stream().anyMatch(form -> form.startsWith(rest))) {
                return redact(text.substring(0, at)) + Secret.MASK;
            }
        }
        return redact(text);
    }

    public String redact(String text) {
        String masked = text;
        for (String form : forms) {
            masked = masked.replace(form, Secret.MASK);
        }
        return masked;
    }
}
