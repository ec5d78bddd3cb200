package dev.soop.directory.session;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.mongodb.MongoServerException;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.Filters;
import com.mongodb.client.model.ReplaceOptions;
import com.mongodb.client.model.Updates;
import dev.soop.directory.entry.PublicAddress;
import dev.soop.directory.store.UniqueField;
import io.javalin.http.Context;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Date;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import org.apache.commons.codec.digest.DigestUtils;
import org.apiguardian.api.API;
import org.bson.Document;
import org.bson.types.ObjectId;
import org.jspecify.annotations.Nullable;

/**
 * Slows the guessing of the token, on all web nodes together. After a few wrong ones, each try waits for its turn before
 * its token is looked at. So nobody is ever locked out, and tries sent side by side gain nothing.
 *
 * <p>An address has its own count, and all addresses share a second. A browser that has signed in before has only a count
 * of its own, which no stranger can raise.
 */
@API(status = API.Status.INTERNAL)
public final class SignInThrottle {
    /** A try that would wait longer is turned down unseen. */
    public static final Duration MAX_WAIT = Duration.ofSeconds(20);

    private static final Duration MEMORY = Duration.ofMinutes(15);
    private static final int MAX_TRIES = 20;

    /** @param free how many wrong tokens cost nothing; the pause after each further one doubles, up to the longest */
    private record Count(String id, int free, long longestPauseMs) {}

    private final MongoCollection<Document> counts;
    private final List<Count> mine = new ArrayList<>();
    private boolean slowed;

    /** @param gatewayPort one that only gateways reach, or -1 */
    public SignInThrottle(BrowserSession session, Context http, int gatewayPort) {
        counts = session.store().sessions();
        String known = session.knownBrowser();
        mine.add(new Count(
                "tries " + DigestUtils.sha256Hex(known == null ? address(http, gatewayPort) : known), 5, 8000));
        if (known == null) {
            mine.add(new Count("tries of all", 20, 500));
        }
    }

    /** False if too many tries are waiting. The try counts as wrong until {@link #succeeded}. */
    public boolean awaitTurn() {
        long turn = 0;
        for (Count count : mine) {
            long reserved = reserve(count);
            if (reserved < 0) {
                return false;
            }
            turn = Math.max(turn, reserved);
        }
        try {
            MILLISECONDS.sleep(turn - System.currentTimeMillis());
            return true;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    /** Whether this try was past the free ones. */
    public boolean isSlowed() {
        return slowed;
    }

    public void succeeded() {
        counts.updateMany(
                Filters.in("_id", mine.stream().map(Count::id).toList()),
                Updates.combine(Updates.inc("wrong", -1), Updates.set("version", new ObjectId())));
    }

    /** Returns the time of the turn, or -1. */
    private long reserve(Count count) {
        for (int tries = 0; tries < MAX_TRIES; tries++) {
            Document seen =
                    Objects.requireNonNullElse(counts.find(Filters.eq(count.id)).first(), new Document());
            long now = System.currentTimeMillis();
            boolean remembered = seen.get("expires") instanceof Date expires
                    && expires.toInstant().toEpochMilli() > now;
            int wrong = remembered ? seen.getInteger("wrong") : 0;
            long turn = wrong < count.free ? now : Math.max(now, seen.getLong("next"));
            if (turn - now > MAX_WAIT.toMillis()) {
                return -1;
            }
            long pause = wrong + 1 < count.free
                    ? 0
                    : Math.min(count.longestPauseMs, 1000L << Math.min(10, wrong + 1 - count.free));
            Document next = new Document("format", 1)
                    .append("version", new ObjectId())
                    .append("wrong", wrong + 1)
                    .append("next", turn + pause)
                    .append("expires", Instant.ofEpochMilli(now).plus(MEMORY));
            try {
                // If another try came between, this inserts a second document with the id, and fails.
                counts.replaceOne(
                        new Document("_id", count.id).append("version", seen.get("version")),
                        next,
                        new ReplaceOptions().upsert(true));
                slowed |= wrong >= count.free;
                return turn;
            } catch (MongoServerException e) {
                if (e.getCode() != UniqueField.DUPLICATE_CODE) {
                    throw e;
                }
            }
        }
        return -1;
    }

    /** Only a peer in the domain's own network is believed about its client. An IPv6 client has a whole /64. */
    private static String address(Context http, int gatewayPort) {
        InetAddress peer = literal(http.req().getRemoteAddr());
        String forwarded = String.join(",", Collections.list(http.req().getHeaders("X-Forwarded-For")));
        boolean isProxy =
                peer == null || !PublicAddress.isPublic(peer) || http.req().getLocalPort() == gatewayPort;
        InetAddress client = isProxy
                ? literal(forwarded.substring(forwarded.lastIndexOf(',') + 1).strip())
                : null;
        InetAddress address = client == null ? peer : client;
        byte[] bytes = address == null ? new byte[0] : address.getAddress();
        return HexFormat.of().formatHex(bytes, 0, Math.min(bytes.length, 8));
    }

    /** Null for anything else, so that no name is ever looked up. */
    private static @Nullable InetAddress literal(String text) {
        String bare = text.replaceAll("^\\[|].*$|(?<=\\.[0-9]{1,3}):[0-9]+$", "");
        try {
            return bare.matches("((25[0-5]|2[0-4][0-9]|1?[0-9]?[0-9])(\\.(?!$)|$)){4}|[0-9a-fA-F]*:[0-9a-fA-F:.]+")
                    ? InetAddress.getByName(bare.contains(":") ? "[" + bare + "]" : bare)
                    : null;
        } catch (UnknownHostException e) {
            return null;
        }
    }
}
