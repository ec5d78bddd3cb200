package dev.soop.directory.upkeep;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.Filters;
import dev.soop.directory.entry.RequestError;
import dev.soop.directory.entry.StartupId;
import dev.soop.directory.store.StartupBson;
import java.security.MessageDigest;
import java.time.Duration;
import java.time.Instant;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.codec.digest.HmacUtils;
import org.apiguardian.api.API;
import org.bson.Document;

/**
 * The link in a reminder. It is signed with a secret that is made for that mail and kept in the entry, so it fits one
 * entry and one contact, needs no key that the nodes share, and tells nothing about the admin token.
 */
@API(status = API.Status.INTERNAL)
public final class ContactLink {
    static final Duration LIFETIME = Duration.ofDays(30);
    static final String SECRET = "secret";

    /** The format, the second at which it expires, and the signature. */
    private static final Pattern KEY = Pattern.compile("1\\.([0-9]{1,12})\\.[0-9a-f]{64}");

    private ContactLink() {}

    /** @param page empty, or such as /edit */
    public static String path(StartupId id, String page, String key) {
        return "/contact/" + id.text() + page + "?key=" + key;
    }

    /** @throws RequestError with 403 if the key is not that of the entry's last reminder, and 410 if it has expired */
    public static void require(MongoCollection<Document> collection, StartupId id, String key) {
        Matcher parts = KEY.matcher(key);
        Document entry = collection.find(Filters.eq(id.stored())).first();
        if (!parts.matches()
                || entry == null
                || !(entry.get(StartupBson.REMINDER, new Document()).get(SECRET) instanceof String secret)
                || !MessageDigest.isEqual(
                        key.getBytes(UTF_8),
                        key(
                                        secret,
                                        id,
                                        entry.get(StartupBson.CONTACT, ""),
                                        Instant.ofEpochSecond(Long.parseLong(parts.group(1))))
                                .getBytes(UTF_8))) {
            throw new RequestError(403, "link", "is incomplete or out of date, or its entry was withdrawn");
        }
        if (Long.parseLong(parts.group(1)) <= Instant.now().getEpochSecond()) {
            throw new RequestError(410, "link", "has expired");
        }
    }

    static String key(String secret, StartupId id, String contact, Instant expires) {
        String claim = "1." + expires.getEpochSecond();
        return claim + "." + new HmacUtils("HmacSHA256", secret).hmacHex(String.join("\n", claim, id.text(), contact));
    }
}
