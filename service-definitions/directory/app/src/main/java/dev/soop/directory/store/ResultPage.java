package dev.soop.directory.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.directory.entry.RequestError;
import dev.soop.directory.entry.Startup;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * A part of a list of startups.
 *
 * @param next where the next page starts, or null on the last
 */
@API(status = API.Status.INTERNAL)
public record ResultPage(List<Startup> items, @Nullable Cursor next) {
    /**
     * A place in the order. It stays right when entries come, go or are confirmed, and costs the same on any page.
     *
     * @param confirmed null but in the stale list, which is in the order of the dates first
     */
    public record Cursor(String nameKey, @Nullable Instant confirmed) {
        private static final String FORMAT = "1.";
        private static final Pattern DATED = Pattern.compile("(.+)\\.(-?[0-9]{1,18})");

        Cursor(String nameKey) {
            this(nameKey, null);
        }

        public static Cursor parse(String token) {
            try {
                String encoded = token.startsWith(FORMAT) ? token.substring(FORMAT.length()) : "";
                return Optional.of(new Cursor(new String(Base64.getUrlDecoder().decode(encoded), UTF_8)))
                        .filter(cursor -> cursor.token().equals(token))
                        .orElseThrow(Cursor::notACursor);
            } catch (IllegalArgumentException e) {
                throw notACursor();
            }
        }

        public static Cursor parseDated(String token) {
            Matcher parts = DATED.matcher(token);
            if (!parts.matches()) {
                throw notACursor();
            }
            return new Cursor(parse(parts.group(1)).nameKey(), Instant.ofEpochMilli(Long.parseLong(parts.group(2))));
        }

        String token() {
            String name = FORMAT + Base64.getUrlEncoder().withoutPadding().encodeToString(nameKey.getBytes(UTF_8));
            return confirmed == null ? name : name + "." + confirmed.toEpochMilli();
        }

        private static RequestError notACursor() {
            return RequestError.invalid("after", "must be the \"next\" of an earlier page");
        }
    }

    public @Nullable String nextToken() {
        return next == null ? null : next.token();
    }
}
