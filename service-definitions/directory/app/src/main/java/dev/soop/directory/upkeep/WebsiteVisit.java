package dev.soop.directory.upkeep;

import crawlercommons.robots.BaseRobotRules;
import dev.soop.directory.entry.Website;
import dev.soop.directory.entry.WebsiteCheck.SiteStatus;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import javax.net.ssl.SSLException;
import okhttp3.HttpUrl;
import okio.ByteString;
import org.jspecify.annotations.Nullable;

/** Follows a website to where it leads, and says what that means. */
record WebsiteVisit(PoliteClient client, Website website) {
    /** The server is there, but will not talk to a robot. */
    private static final Set<Integer> TURNED_AWAY = Set.of(401, 403, 405, 406, 429, 451, 999);

    /** @param detail see {@link WebsiteCheck#of} */
    record Finding(SiteStatus status, @Nullable String detail) {}

    Finding run() throws InterruptedException {
        String text = website.text();
        String rest = text.replaceFirst("(?i)^https?://", "");
        List<String> schemes = rest.equals(text)
                ? List.of("https", "http")
                : text.charAt(4) == ':' ? List.of("http", "https") : List.of("https");
        List<Finding> failures = new ArrayList<>();
        for (String scheme : schemes) {
            HttpUrl url = HttpUrl.parse(scheme + "://" + rest);
            try {
                return url == null
                        ? new Finding(SiteStatus.UNKNOWN, "has an address that cannot be visited")
                        : follow(url);
            } catch (IOException e) {
                failures.add(new Finding(SiteStatus.FAILING, reason(e)));
            }
        }
        return failures.get(0);
    }

    private Finding follow(HttpUrl start) throws IOException, InterruptedException {
        HttpUrl url = start;
        HttpUrl home = start;
        boolean permanent = true;
        Set<HttpUrl> seen = new HashSet<>();
        while (seen.add(url) && seen.size() <= PoliteClient.MAX_REDIRECTS + 1) {
            PoliteClient.Robots robots = client.robots(url);
            BaseRobotRules rules = robots.rules();
            if (rules != null && !rules.isAllowed(url.toString())) {
                return isElsewhere(home) ? moved(home) : new Finding(SiteStatus.UNKNOWN, "asks robots to stay away");
            }
            PoliteClient.Answer answer =
                    rules == null ? new PoliteClient.Answer(robots.status(), null, ByteString.EMPTY) : client.get(url);
            HttpUrl next = answer.location();
            if (next == null) {
                boolean isUp = answer.status() / 100 == 2;
                if (!isUp && !TURNED_AWAY.contains(answer.status())) {
                    return new Finding(SiteStatus.FAILING, "answered with status " + answer.status());
                }
                return isElsewhere(home)
                        ? moved(home)
                        : isUp
                                ? new Finding(SiteStatus.ALIVE, null)
                                : new Finding(
                                        SiteStatus.UNKNOWN, "turned the visit away with status " + answer.status());
            }
            // A passing redirect, to a login or a language, does not say where the site lives.
            permanent &= answer.status() == 301 || answer.status() == 308 || !isElsewhere(next);
            home = permanent ? next : home;
            url = next;
        }
        return new Finding(SiteStatus.FAILING, "redirects without end");
    }

    /** A home page that leads to /en/, or to a subdomain, has not moved. */
    private boolean isElsewhere(HttpUrl url) {
        Website other = Website.orNull(url.toString());
        if (other == null) {
            return false;
        }
        boolean isHomePage = !website.key().contains("/");
        return isHomePage
                ? !("." + other.host()).endsWith("." + website.host())
                : !(other.key().replace('?', '/') + "/")
                        .startsWith(website.key().replace('?', '/') + "/");
    }

    private static Finding moved(HttpUrl to) {
        return new Finding(SiteStatus.MOVED, to.toString());
    }

    /** Fixed words, since anyone may read them. */
    private static String reason(IOException failure) {
        if (failure instanceof PublicSockets.NotPublic) {
            return "leads to an address that is not public";
        }
        if (failure instanceof UnknownHostException) {
            return "has a name that does not resolve";
        }
        if (failure instanceof InterruptedIOException) {
            return "did not answer in time";
        }
        return failure instanceof SSLException ? "has a fault in its certificate or TLS" : "could not be reached";
    }
}
