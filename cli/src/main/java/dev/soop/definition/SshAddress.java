package dev.soop.definition;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** A host as ssh takes it: {@code [user@]host[:port]}. No part can be read as an option, or means anything to a shell. */
public record SshAddress(
        @Nullable String user, String host, @Nullable Integer port) {
    @API(status = API.Status.INTERNAL)
    public static final String USER = "\\w[\\w.@-]*";

    private static final String NAME = "\\w[\\w.-]*";
    private static final String IPV6 = "\\p{XDigit}*:\\p{XDigit}*:[\\p{XDigit}:.]*(?:%" + NAME + ")?";
    private static final Pattern FORM = Pattern.compile("(?:ssh://)?(?:(?<user>" + USER + ")@)?(?:(?<bare>" + IPV6
            + ")|(?:(?<name>" + NAME + ")|\\[(?<bracketed>" + NAME + "|" + IPV6 + ")])(?::(?<port>\\d{1,5}))?)");

    public static Optional<SshAddress> parse(String text) {
        Matcher parts = FORM.matcher(text);
        if (!parts.matches()) {
            return Optional.empty();
        }
        Integer port = parts.group("port") == null ? null : Integer.valueOf(parts.group("port"));
        return Stream.of("bare", "name", "bracketed")
                .map(parts::group)
                .filter(Objects::nonNull)
                .findFirst()
                .filter(host -> port == null || (port >= 1 && port <= 65535))
                .map(host -> new SshAddress(parts.group("user"), host, port));
    }

    /** Jump hosts with commas between them, nearest first; {@code none} is no jump host. */
    public static Optional<List<SshAddress>> parseChain(String text) {
        if (text.equalsIgnoreCase("none")) {
            return Optional.of(List.of());
        }
        String[] typed = text.split(",", -1);
        List<SshAddress> hops =
                Stream.of(typed).flatMap(hop -> parse(hop.strip()).stream()).toList();
        return hops.size() == typed.length ? Optional.of(hops) : Optional.empty();
    }

    /** Fills in what this address leaves open. */
    public SshAddress or(@Nullable String otherUser, @Nullable Integer otherPort) {
        return new SshAddress(user == null ? otherUser : user, host, port == null ? otherPort : port);
    }

    @Override
    public String toString() {
        return (user == null ? "" : user + "@")
                + (port == null ? host : (host.contains(":") ? "[" + host + "]" : host) + ":" + port);
    }
}
