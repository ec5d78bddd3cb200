package dev.soop.artifact;

import dev.soop.base.Caller;
import dev.soop.base.HttpProxy;
import java.net.URI;
import java.util.Locale;
import java.util.Optional;

/** The way to a repository. */
final class RepositoryRoute {
    private static final String RULE = "must be http://HOST:PORT or http://USER:PASSWORD@HOST:PORT."
            + " Or name the repository's host in no_proxy.";

    private RepositoryRoute() {}

    /** Empty for a direct connection. */
    static Optional<HttpProxy> to(URI target, Caller caller) {
        String scheme = target.getScheme().toLowerCase(Locale.ROOT);
        // Credentials may go to loopback in the clear, so that must not pass a proxy.
        return scheme.equals("http") && loopback(target)
                ? Optional.empty()
                : HttpProxy.to(target, caller, RULE, scheme + "_proxy", "all_proxy");
    }

    /** Decided by the text alone, since what a name resolves to can change. */
    static boolean loopback(URI url) {
        return url.getHost().matches("(?i)localhost|127(\\.[0-9]{1,3}){3}|\\[::1]");
    }
}
