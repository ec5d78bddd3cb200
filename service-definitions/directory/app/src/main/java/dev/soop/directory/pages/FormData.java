package dev.soop.directory.pages;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.directory.api.ApiRequest;
import dev.soop.directory.entry.RequestError;
import java.io.IOException;
import java.net.URLDecoder;
import java.util.HashMap;
import java.util.Map;

/** The fields that a browser sent. */
record FormData(Map<String, String> fields) {
    static final int MAX_BYTES = 16 * 1024;
    static final int MAX_FIELDS = 1000;

    /** Javalin's own reader has one limit for all routes, and skips a field that it cannot decode. */
    static FormData read(ApiRequest request, int maxBytes) throws IOException {
        byte[] body =
                request.bytes(maxBytes, new RequestError(413, "form", "is larger than " + maxBytes / 1024 + " KiB"));
        String[] pairs = new String(body, UTF_8).split("&", MAX_FIELDS + 1);
        if (pairs.length > MAX_FIELDS) {
            throw new RequestError(413, "form", "has more than " + MAX_FIELDS + " fields");
        }
        Map<String, String> fields = new HashMap<>();
        try {
            for (String pair : pairs) {
                String[] parts = pair.split("=", 2);
                fields.put(
                        URLDecoder.decode(parts[0], UTF_8), parts.length < 2 ? "" : URLDecoder.decode(parts[1], UTF_8));
            }
        } catch (IllegalArgumentException e) {
            throw new RequestError(400, "form", "has a % that starts no escape");
        }
        return new FormData(fields);
    }

    /** A text as it comes back from a text area that nobody touched. */
    static String echo(String text) {
        return text.replace("\r\n", "\n").replace('\r', '\n').replace('\0', '\uFFFD');
    }

    boolean has(String name) {
        return fields.containsKey(name);
    }

    /** Empty if it was not sent. Browsers send each line break as CR LF. */
    String text(String name) {
        return fields.getOrDefault(name, "").replace("\r\n", "\n");
    }
}
