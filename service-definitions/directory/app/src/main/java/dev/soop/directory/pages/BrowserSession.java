package dev.soop.directory.pages;

import dev.soop.directory.entry.RequestError;
import io.javalin.http.Context;
import jakarta.servlet.http.Cookie;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Who is behind a request for a page, as its cookies and headers tell. */
final class BrowserSession {
    private static final String SESSION = "directory-session-";
    private static final String BROWSER = "directory-browser-";
    private static final Pattern RANDOM = Pattern.compile("[0-9a-f-]{36}");

    private final Context http;
    private final SessionSigner signer;
    private final List<String> validSessions;
    private @Nullable String browser;

    BrowserSession(Context http, SessionSigner signer) {
        this.http = http;
        this.signer = signer;
        // Under any port's name, since another node of this directory may have set it.
        this.validSessions = cookies()
                .filter(cookie -> cookie.getName().startsWith(SESSION))
                .filter(cookie -> signer.isValid(cookie.getValue(), Instant.now()))
                .map(Cookie::getName)
                .toList();
        this.browser = cookies()
                .filter(cookie -> cookie.getName().equals(named(BROWSER)))
                .map(Cookie::getValue)
                .filter(RANDOM.asMatchPredicate())
                .findFirst()
                .orElse(null);
    }

    boolean isSignedIn() {
        return !validSessions.isEmpty();
    }

    void signIn() {
        setCookie(named(SESSION), signer.begin(Instant.now()), "; Max-Age=" + SessionSigner.LIFETIME.toSeconds());
    }

    void signOut() {
        validSessions.forEach(name -> setCookie(name, "", "; Max-Age=0"));
    }

    /** What the sign-in form must send back: a cookie's random value, which no other site can read. */
    String signInToken() {
        if (browser == null) {
            browser = UUID.randomUUID().toString();
            setCookie(named(BROWSER), browser, "");
        }
        return browser;
    }

    /** What every other form must send back. It outlasts the session, so a form still works after a new sign-in. */
    String formToken() {
        return signer.formToken(signInToken());
    }

    void requireOwnForm(FormData form, String expectedToken) {
        if (!SessionSigner.same(form.text("csrf"), expectedToken) || !isSameOrigin()) {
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
