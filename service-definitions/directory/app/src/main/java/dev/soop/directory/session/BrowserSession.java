package dev.soop.directory.session;

import com.mongodb.MongoException;
import com.mongodb.client.model.Filters;
import com.mongodb.client.model.ReplaceOptions;
import dev.soop.directory.entry.RequestError;
import dev.soop.directory.store.StartupStore;
import io.javalin.http.Context;
import jakarta.servlet.http.Cookie;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.apiguardian.api.API;
import org.bson.Document;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/** Who is behind a request for a page, as its cookies and headers tell. */
@API(status = API.Status.INTERNAL)
public final class BrowserSession {
    private static final String KNOWN = "directory-known-";
    private static final String SESSION = "directory-session-";
    private static final String BROWSER = "directory-browser-";
    private static final Pattern RANDOM = Pattern.compile("[0-9a-f-]{36}");

    private final Context http;
    private final SessionSigner signer;
    private final Supplier<StartupStore> store;
    private final List<Cookie> validSessions = new ArrayList<>();
    private @Nullable RuntimeException unchecked;
    private @Nullable String browser;

    public BrowserSession(Context http, SessionSigner signer, Supplier<StartupStore> store) {
        this.store = store;
        this.http = http;
        this.signer = signer;
        // Under any port's name, since another node of this directory may have set it.
        cookies()
                .filter(cookie -> cookie.getName().startsWith(SESSION))
                .filter(cookie -> signer.isValid(cookie.getValue(), Instant.now()))
                .filter(cookie -> !hasEnded(cookie))
                .forEach(validSessions::add);
        this.browser = cookies()
                .filter(cookie -> cookie.getName().equals(named(BROWSER)))
                .map(Cookie::getValue)
                .filter(RANDOM.asMatchPredicate())
                .findFirst()
                .orElse(null);
    }

    /** While the database is away it may have ended unnoticed. The pages still look the same, but {@link #store} refuses. */
    public boolean isSignedIn() {
        return !validSessions.isEmpty();
    }

    /** The database, unless it has just failed to say whether the session has ended. */
    public StartupStore store() {
        if (unchecked != null) {
            throw unchecked;
        }
        return store.get();
    }

    public void signIn() {
        setCookie(named(SESSION), signer.begin(Instant.now()), "; Max-Age=" + SessionSigner.LIFETIME.toSeconds());
        setCookie(
                named(KNOWN),
                signer.knownBrowser(UUID.randomUUID().toString()),
                "; Max-Age=" + Duration.ofDays(400).toSeconds());
    }

    /** The database remembers it until it would have expired, so that a copy of the cookie is refused on every node. */
    public void signOut() {
        for (Cookie cookie : validSessions) {
            Document ended =
                    new Document("format", 1).append("expires", Instant.now().plus(SessionSigner.LIFETIME));
            store().sessions().replaceOne(ended(cookie), ended, new ReplaceOptions().upsert(true));
            setCookie(cookie.getName(), "", "; Max-Age=0");
        }
    }

    /** Null unless this browser has signed in before. */
    @Nullable
    String knownBrowser() {
        return cookies()
                .filter(cookie -> cookie.getName().startsWith(KNOWN))
                .map(Cookie::getValue)
                .filter(signer::isKnownBrowser)
                .findFirst()
                .orElse(null);
    }

    private boolean hasEnded(Cookie session) {
        try {
            return store().sessions().find(ended(session)).first() != null;
        } catch (MongoException | RequestError e) {
            unchecked = e;
            return false;
        }
    }

    private static Bson ended(Cookie session) {
        return Filters.eq("ended " + DigestUtils.sha256Hex(session.getValue()));
    }

    /** What the sign-in form must send back: a cookie's random value, which no other site can read. */
    public String signInToken() {
        if (browser == null) {
            browser = UUID.randomUUID().toString();
            setCookie(named(BROWSER), browser, "");
        }
        return browser;
    }

    /** What every other form must send back. It outlasts the session, so a form still works after a new sign-in. */
    public String formToken() {
        return signer.formToken(signInToken());
    }

    public void requireOwnForm(String sentToken, String expectedToken) {
        if (!SessionSigner.same(sentToken, expectedToken) || !isSameOrigin()) {
            throw new RequestError(403, "form", "did not come from a page of this directory in this browser");
        }
    }

    /** SameSite does not tell ports or subdomains apart, and those can also plant cookies. */
    private boolean isSameOrigin() {
        String site = header("Sec-Fetch-Site");
        if (!site.isEmpty()) {
            return site.equals("same-origin") || site.equals("none");
        }
        String origin = header("Origin").replaceFirst("^https?://", "");
        return origin.isEmpty() || origin.equals(header("Host")) || origin.equals(header("X-Forwarded-Host"));
    }

    private boolean isBehindHttps() {
        return header("X-Forwarded-Proto").startsWith("https")
                || header("Forwarded").replace("\"", "").contains("proto=https")
                || header("Origin").startsWith("https://");
    }

    /** Browsers share a host's cookies among its ports, so each port gets names of its own. */
    private String named(String prefix) {
        return prefix + http.req().getServerPort();
    }

    private void setCookie(String name, String value, String lifetime) {
        String attributes = "; Path=/; HttpOnly; SameSite=Lax" + (isBehindHttps() ? "; Secure" : "");
        http.res().addHeader("Set-Cookie", name + "=" + value + lifetime + attributes);
    }

    private Stream<Cookie> cookies() {
        Cookie[] cookies = http.req().getCookies();
        return cookies == null ? Stream.empty() : Arrays.stream(cookies);
    }

    private String header(String name) {
        return Objects.requireNonNullElse(http.header(name), "").toLowerCase(Locale.ROOT);
    }
}
