package dev.soop.base;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Base64;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The proxy that the usual variables name for an address, and its Proxy-Authorization header. */
public record HttpProxy(InetSocketAddress address, Optional<Secret> authorization) {
    /** URI itself finds no host in a name with an underscore. */
    private static final Pattern AUTHORITY = Pattern.compile("(?s)(?:(.*)@)?([\\w.-]+|\\[.+])(?::([0-9]{1,5})?)?");

    /**
     * Empty for a direct connection.
     *
     * @param rule follows the name of a variable that cannot be read; its value is never shown
     * @param variables in lower case; the first that is set counts
     */
    public static Optional<HttpProxy> to(URI target, Caller caller, String rule, String... variables) {
        for (String name : variables) {
            Optional<String> text = setting(caller, name);
            if (text.isPresent() && !exempt(target, caller)) {
                return Optional.of(parse(text.get().strip()).orElseThrow(() -> Failure.badInput(name + " " + rule)));
            }
        }
        return Optional.empty();
    }

    private static boolean exempt(URI target, Caller caller) {
        String host = "." + plain(Objects.toString(target.getHost(), ""));
        return Stream.of(plain(setting(caller, "no_proxy").orElse("")).split("[,\\s]+"))
                .map(entry -> "." + entry.replaceFirst("^\\*?\\.", ""))
                .anyMatch(entry -> entry.equals(".*")
                        || (entry.length() > 1
                                && (host.endsWith(entry) || (host + ":" + target.getPort()).endsWith(entry))));
    }

    private static String plain(String hosts) {
        return hosts.toLowerCase(Locale.ROOT).replaceAll("[\\[\\]]", "");
    }

    private static Optional<HttpProxy> parse(String text) {
        try {
            URI url = new URI(text.contains("://") ? text : "http://" + text);
            Matcher parts = AUTHORITY.matcher(Objects.toString(url.getAuthority(), ""));
            if (!"http".equalsIgnoreCase(url.getScheme()) || !parts.matches()) {
                return Optional.empty();
            }
            int port = Integer.parseInt(Objects.toString(parts.group(3), "80"));
            Optional<Secret> login = Optional.ofNullable(parts.group(1))
                    .map(pair -> new Secret("Basic " + Base64.getEncoder().encodeToString(pair.getBytes(UTF_8))));
            return Optional.of(new HttpProxy(InetSocketAddress.createUnresolved(parts.group(2), port), login));
        } catch (URISyntaxException | IllegalArgumentException mayQuoteThePassword) {
            return Optional.empty();
        }
    }

    private static Optional<String> setting(Caller caller, String name) {
        return caller.variable(name).or(() -> caller.variable(name.toUpperCase(Locale.ROOT)));
    }
}
