package dev.soop.directory.api;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.directory.entry.RequestError;
import io.javalin.http.Context;
import java.security.MessageDigest;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The guard on writes. Without a token, nobody is an administrator. */
final class AdminToken {
    private static final Pattern BEARER = Pattern.compile("Bearer +(.+)", Pattern.CASE_INSENSITIVE | Pattern.DOTALL);

    private final byte[] token;

    AdminToken(Optional<String> token) {
        this.token = token.orElse("").getBytes(UTF_8);
    }

    void require(Context request) {
        Matcher bearer = BEARER.matcher(Objects.requireNonNullElse(request.header("Authorization"), ""));
        // Jetty hands over a header's bytes as Latin-1. The comparison's time depends on its first argument alone.
        if (!bearer.matches() || !MessageDigest.isEqual(bearer.group(1).getBytes(ISO_8859_1), token)) {
            request.header("WWW-Authenticate", "Bearer");
            throw new RequestError(401, "authorization", "must be \"Bearer\" and the admin token");
        }
    }
}
