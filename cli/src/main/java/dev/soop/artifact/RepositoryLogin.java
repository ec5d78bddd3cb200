package dev.soop.artifact;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.base.Caller;
import dev.soop.base.Failure;
import dev.soop.base.Redactor;
import dev.soop.base.Secret;
import dev.soop.definition.RepositorySettings;
import java.net.URI;
import java.util.Base64;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The credentials for one repository, which come from variables alone. */
final class RepositoryLogin {
    private final RepositorySettings.Server server;
    private final Redactor redactor = new Redactor();
    private final @Nullable Secret header;
    private final String source;

    RepositoryLogin(RepositorySettings.Server server, Caller caller) {
        this.server = server;
        Optional<String> user = variable(caller, "USER");
        Optional<String> password = variable(caller, "PASSWORD");
        Optional<String> token = variable(caller, "TOKEN").map(String::strip);
        if (token.isPresent() && password.isPresent()) {
            throw Failure.badInput("both " + name("TOKEN") + " and " + name("PASSWORD") + " are set. Unset one.");
        } else if (token.isPresent()) {
            if (!token.get().matches("[!-~]+")) {
                throw Failure.badInput(name("TOKEN") + " holds a space or a character that no token has.");
            }
            header = new Secret("Bearer " + hidden(token.get()));
            source = name("TOKEN");
        } else if (user.isPresent() != password.isPresent()) {
            throw Failure.badInput("set both " + name("USER") + " and " + name("PASSWORD") + ", or neither.");
        } else if (user.isPresent()) {
            String pair = user.get() + ":" + hidden(password.orElseThrow());
            header = new Secret("Basic " + hidden(Base64.getEncoder().encodeToString(pair.getBytes(UTF_8))));
            source = name("USER") + " and " + name("PASSWORD");
        } else {
            header = null;
            source = "";
        }
        if (header != null && !server.url().getScheme().equals("https") && !RepositoryRoute.loopback(server.url())) {
            throw Failure.badInput("%s would cross the network in the clear to %s. Use an https URL, or unset %s."
                    .formatted(source, server.url(), source));
        }
    }

    /** The Authorization header, for the repository's own scheme, host and port only. */
    Optional<Secret> headerFor(URI target) {
        return Optional.ofNullable(header).filter(any -> origin(target).equals(origin(server.url())));
    }

    String advice() {
        return header == null
                ? "Set %s and %s, or %s.".formatted(name("USER"), name("PASSWORD"), name("TOKEN"))
                : "Check " + source + ".";
    }

    String redact(String text) {
        return redactor.redact(text);
    }

    private static String origin(URI url) {
        int usual = "https".equalsIgnoreCase(url.getScheme()) ? 443 : 80;
        return (url.getScheme() + "://" + url.getHost() + ":" + (url.getPort() < 0 ? usual : url.getPort()))
                .toLowerCase(Locale.ROOT);
    }

    private String hidden(String secret) {
        redactor.add(new Secret(secret));
        return secret;
    }

    /** A secret that was read from a file often ends with that file's line break. */
    private Optional<String> variable(Caller caller, String ending) {
        return caller.variable(name(ending)).map(value -> value.replaceFirst("[\r\n]+$", ""));
    }

    private String name(String ending) {
        return server.variables().replaceFirst("_$", "") + "_" + ending;
    }
}
