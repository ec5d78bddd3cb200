package dev.soop.directory.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.soop.directory.entry.Place;
import dev.soop.directory.entry.PlainJson;
import dev.soop.directory.entry.RequestError;
import dev.soop.directory.entry.StartupId;
import dev.soop.directory.entry.Website;
import dev.soop.directory.store.ResultPage;
import dev.soop.directory.store.SearchFilter;
import io.javalin.http.Context;
import java.io.IOException;
import java.net.URLDecoder;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads the parts of a request within their limits, and answers in JSON. */
@API(status = API.Status.INTERNAL)
public record ApiRequest(Context http) {
    private static final Logger LOG = LoggerFactory.getLogger(ApiRequest.class);
    public static final long MAX_DISCARDED = 128L * 1024 * 1024;

    /** An empty parameter counts as absent, since that is how a form sends a blank field. */
    public Optional<String> parameter(String name) {
        try {
            // Javalin skips a parameter that it cannot decode, which would turn a search into a list of everything.
            String unused = URLDecoder.decode(Objects.requireNonNullElse(http.queryString(), ""), UTF_8);
        } catch (IllegalArgumentException e) {
            throw new RequestError(400, "query", "has a % that starts no escape; write it as %25");
        }
        return Optional.ofNullable(http.queryParam(name)).filter(value -> !value.isBlank());
    }

    boolean flag(String name, boolean byDefault) {
        return switch (parameter(name).orElse(String.valueOf(byDefault)).toLowerCase(Locale.ROOT)) {
            case "true" -> true;
            case "false" -> false;
            default -> throw RequestError.invalid(name, "must be true or false");
        };
    }

    public SearchFilter search() {
        return new SearchFilter(
                parameter("q").orElse(""),
                parameter("website").map(Website::parse).orElse(null),
                place());
    }

    public Place place() {
        return Place.named(parameter("city").orElse(""), parameter("country").orElse(""));
    }

    /** Where in a list to go on; null for its first page. */
    public ResultPage.@Nullable Cursor after(Function<String, ResultPage.Cursor> parse) {
        return parameter("after").map(parse).orElse(null);
    }

    public StartupId id() {
        return StartupId.fromPath(http.pathParam("id"));
    }

    /** The body as JSON, whatever its Content-Type says. */
    @Nullable
    Object body(int maxBytes) throws IOException {
        return PlainJson.parse(bytes(maxBytes, new RequestError(413, "body", "is larger than " + maxBytes + " bytes")));
    }

    public byte[] bytes(int maxBytes, RequestError ifLarger) throws IOException {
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
                .result((PlainJson.write(json) + "\n").getBytes(UTF_8));
    }

    void refuse(RequestError error) {
        answer(error.status(), Map.of("errors", error.errors()));
        if (error.status() == 413 && http.header("Expect") == null) {
            answerThenDiscardBody(MAX_DISCARDED);
        }
    }

    /** A client that sends its whole body before it reads would otherwise see a broken pipe, and never the answer. */
    public void answerThenDiscardBody(long maxBytes) {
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
