package dev.soop.directory;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.javalin.http.Context;
import java.io.IOException;
import java.net.URLDecoder;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads the parts of a request within their limits, and answers in JSON. */
record Exchange(Context http) {
    private static final Logger LOG = LoggerFactory.getLogger(Exchange.class);
    static final long MAX_DISCARDED = 128L * 1024 * 1024;

    /** An empty parameter counts as absent, since that is how a form sends a blank field. */
    Optional<String> parameter(String name) {
        try {
            // Javalin skips a parameter that it cannot decode, which would turn a search into a list of everything.
            String unused = URLDecoder.decode(Objects.requireNonNullElse(http.queryString(), ""), UTF_8);
        } catch (IllegalArgumentException e) {
            throw new Refusal(400, "query", "has a % that starts no escape; write it as %25");
        }
        return Optional.ofNullable(http.queryParam(name)).filter(value -> !value.isBlank());
    }

    /** Where in a list to go on; null for its first page. */
    Page.@Nullable Cursor after(Function<String, Page.Cursor> parse) {
        return parameter("after").map(parse).orElse(null);
    }

    StartupId id() {
        return StartupId.fromPath(http.pathParam("id"));
    }

    /** The body as JSON, whatever its Content-Type says. */
    @Nullable
    Object body(int maxBytes) throws IOException {
        return Json.parse(bytes(maxBytes, new Refusal(413, "body", "is larger than " + maxBytes + " bytes")));
    }

    byte[] bytes(int maxBytes, Refusal ifLarger) throws IOException {
        if (http.req().getContentLengthLong() <= maxBytes) {
            byte[] bytes = http.req().getInputStream().readNBytes(maxBytes + 1);
            if (bytes.length <= maxBytes) {
                return bytes;
            }
        }
        throw ifLarger;
    }

    void answer(int status, Object json) {
        http.status(status)
                .contentType("application/json")
                .header("X-Content-Type-Options", "nosniff")
                .result((Json.write(json) + "\n").getBytes(UTF_8));
    }

    void refuse(Refusal refusal) {
        answer(refusal.status(), Map.of("errors", refusal.errors()));
        if (refusal.status() == 413 && http.header("Expect") == null) {
            answerThenDiscardBody(MAX_DISCARDED);
        }
    }

    /** A client that sends its whole body before it reads would otherwise see a broken pipe, and never the answer. */
    void answerThenDiscardBody(long maxBytes) {
        try {
            byte[] answer = requireNonNull(http.resultInputStream()).readAllBytes();
            http.res().setContentLength(answer.length);
            http.res().getOutputStream().write(answer);
            http.res().flushBuffer();
            long unused = http.req().getInputStream().skip(maxBytes);
        } catch (IOException e) {
            LOG.debug("The client left before it had sent its body", e);
        }
    }
}
