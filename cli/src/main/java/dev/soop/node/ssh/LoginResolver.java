package dev.soop.node.ssh;

import dev.soop.base.Caller;
import dev.soop.definition.SshAddress;
import dev.soop.definition.SshSettings;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns a host as typed into a login. What the environment says comes first, then the ssh config, then ssh's defaults. */
record LoginResolver(Caller caller, SshSettings settings, SshConfig config) {
    private static final int MOST_HOPS = 10;
    private static final List<String> USUAL_KEYS = List.of("~/.ssh/id_rsa", "~/.ssh/id_ecdsa", "~/.ssh/id_ed25519");
    private static final Pattern TOKEN = Pattern.compile("%(.)");
    private static final Pattern VARIABLE = Pattern.compile("\\$\\{(\\w+)}");

    Login resolve(SshAddress address, SshSettings.Access own) throws SshException {
        SshSettings.Access access = own.over(settings.access());
        Path key = access.key();
        if (key != null && !Files.exists(key)) {
            throw new SshException(SshException.Kind.SETUP, "the SSH key " + key + " does not exist.");
        }
        return resolve(address.or(access.user(), access.port()), key, access.jump(), 0);
    }

    private Login resolve(SshAddress address, @Nullable Path key, @Nullable List<SshAddress> ownJump, int depth)
            throws SshException {
        if (depth > MOST_HOPS) {
            throw new SshException(
                    SshException.Kind.SETUP,
                    "the jump hosts before %s form a loop. Give the first one `ProxyJump none` in the ssh config."
                            .formatted(address.host()));
        }
        Options options = new Options(address, config.about(address, ownJump != null));
        List<SshAddress> hops = ownJump == null ? options.jump() : ownJump;
        Login jump = null;
        if (!hops.isEmpty()) {
            // As with ssh -J, only the first of a chain has a way of its own.
            int last = hops.size() - 1;
            jump = resolve(hops.get(last), key, last == 0 ? null : hops.subList(0, last), depth + 1);
        }
        return new Login(
                options.user(),
                options.host(),
                options.port(),
                options.keys(key, depth == 0),
                options.hostKeys(),
                jump,
                ownJump == null
                        ? options.get("proxycommand").map(options::tokens).orElse(null)
                        : null);
    }

    private final class Options {
        private final SshAddress address;
        private final Map<String, List<String>> values;

        Options(SshAddress address, Map<String, List<String>> values) {
            this.address = address;
            this.values = values;
        }

        Optional<String> get(String name) {
            return values.getOrDefault(name, List.of()).stream().findFirst();
        }

        String user() {
            return get("user").or(() -> Optional.ofNullable(address.user())).orElseGet(caller::user);
        }

        String host() {
            return get("hostname").orElse(address.host());
        }

        int port() {
            return get("port").map(Integer::valueOf).orElse(Objects.requireNonNullElse(address.port(), 22));
        }

        List<SshAddress> jump() throws SshException {
            String chain = tokens(get("proxyjump").orElse("none"));
            return SshAddress.parseChain(chain)
                    .orElseThrow(() -> new SshException(
                            SshException.Kind.SETUP,
                            "the ProxyJump of %s must be [user@]host[:port], not \"%s\".".formatted(address, chain)));
        }

        /** The environment's key is the only one for a node. A jump host often wants another, so it gets all. */
        Login.Keys keys(@Nullable Path key, boolean node) {
            if (key != null && node) {
                return new Login.Keys(List.of(key), true, agent());
            }
            Stream<Path> files = paths(values.getOrDefault("identityfile", USUAL_KEYS).stream());
            return new Login.Keys(
                    Stream.concat(Stream.ofNullable(key), files).distinct().toList(), on("identitiesonly"), agent());
        }

        Login.HostKeys hostKeys() {
            Path named = settings.knownHosts();
            Stream<Path> usual = Stream.concat(
                    files("userknownhostsfile", "~/.ssh/known_hosts ~/.ssh/known_hosts2"),
                    files("globalknownhostsfile", "/etc/ssh/ssh_known_hosts"));
            return new Login.Known(
                    named == null ? usual.toList() : List.of(named),
                    get("hostkeyalias").orElse(null),
                    on("hashknownhosts"));
        }

        private @Nullable Path agent() {
            String named = get("identityagent").orElse("SSH_AUTH_SOCK");
            return named.matches("SSH_AUTH_SOCK|\\$\\w+")
                    ? caller.variable(named.replace("$", ""))
                            .map(caller.directory()::resolve)
                            .orElse(null)
                    : paths(Stream.of(named)).findFirst().orElse(null);
        }

        private boolean on(String name) {
            return get(name).orElse("no").equals("yes");
        }

        /** They are printed with spaces between them, and with no quotes around a path that has one. */
        private Stream<Path> files(String name, String usual) {
            return paths(Stream.of(
                    get(name).orElse(usual).replaceFirst("^none$", "/dev/null").split(" (?=[/~])")));
        }

        private Stream<Path> paths(Stream<String> printed) {
            return printed.filter(path -> !path.equalsIgnoreCase("none"))
                    .map(path -> VARIABLE.matcher(tokens(path))
                            .replaceAll(name -> Matcher.quoteReplacement(
                                    caller.variable(name.group(1)).orElse(""))))
                    .map(config::path);
        }

        String tokens(String text) {
            return TOKEN.matcher(text)
                    .replaceAll(token -> Matcher.quoteReplacement(
                            switch (token.group(1)) {
                                case "%" -> "%";
                                case "d" -> caller.home().toString();
                                case "h" -> host();
                                case "k" -> get("hostkeyalias").orElse(address.host());
                                case "n" -> address.host();
                                case "p" -> String.valueOf(port());
                                case "r" -> user();
                                case "u" -> caller.user();
                                default -> token.group();
                            }));
        }
    }
}
