package dev.soop.directory.transfer;

import dev.soop.directory.entry.RequestError;
import java.util.Arrays;
import java.util.Locale;
import org.apiguardian.api.API;

/** The kinds of file that an export writes. */
@API(status = API.Status.INTERNAL)
public enum ExportFormat {
    JSON("application/json"),
    JSONL("application/x-ndjson"),
    CSV("text/csv; charset=utf-8");

    public final String contentType;

    ExportFormat(String contentType) {
        this.contentType = contentType;
    }

    public static ExportFormat parse(String text) {
        return Arrays.stream(values())
                .filter(format -> format.name().equalsIgnoreCase(text.strip()))
                .findFirst()
                .orElseThrow(() -> RequestError.invalid("format", "must be json, jsonl or csv"));
    }

    public String fileName() {
        return "startups." + name().toLowerCase(Locale.ROOT);
    }
}
