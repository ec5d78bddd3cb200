package dev.soop.definition.environment;

import dev.soop.definition.PoolHost;
import dev.soop.definition.ProviderSettings;
import dev.soop.definition.Role;
import dev.soop.definition.SshAddress;
import dev.soop.definition.SshSettings;
import dev.soop.definition.Workspace;
import dev.soop.definition.yaml.Scalars;
import dev.soop.definition.yaml.Value;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the keys of the ssh provider, and the {@code ssh} block of any provider. */
final class SshReader {
    static final List<String> KEYS = List.of("hosts", "ssh", "root", "sizes");

    /** Each has a system user, and a host has some 900 numbers for those. */
    private static final int MOST_NODES = 500;

    private static final String ROOT = "~?(/(?!\\.\\.?(/|$))[\\w.][\\w.-]*)+/?";
    /** Everything in the root folder goes when its node is destroyed. */
    private static final Pattern SHARED_FOLDER = Pattern.compile(
            "/(bin|boot|dev|etc|home|lib|media|mnt|opt|proc|root|run|sbin|srv|sys|tmp|usr(/local)?|var(/lib|/tmp)?)");

    private SshReader() {}

    static ProviderSettings pool(Value file, Workspace workspace) {
        SshSettings ssh = settings(file.get("ssh"), workspace);
        Value hosts = file.require("hosts");
        if (hosts.given() && hosts.items().isEmpty()) {
            hosts.reject("hosts must list at least one host.");
        }
        return new ProviderSettings.Ssh(
                hosts.items(entry -> host(entry, workspace)),
                ssh,
                root(file.get("root"), ssh.sudo()).orElse(ssh.sudo() ? "/var/lib/soop" : "~/.soop-node"),
                EnvironmentReader.sizes(file.get("sizes")));
    }

    static SshSettings settings(Value value, Workspace workspace) {
        Value ssh = value.withKeys("user", "key", "jump", "port", "config", "knownHosts", "sudo", "timeout");
        return new SshSettings(
                access(ssh, workspace),
                file(ssh.get("config"), workspace),
                file(ssh.get("knownHosts"), workspace),
                Scalars.flag(ssh.get("sudo")).orElse(true),
                Scalars.duration(ssh.get("timeout")).orElse(Duration.ofSeconds(20)));
    }

    private static Optional<PoolHost> host(Value value, Workspace workspace) {
        Value entry = value.shortFor("host")
                .withKeys("host", "user", "port", "key", "jump", "address", "size", "roles", "nodes");
        SshSettings.Access access = access(entry, workspace);
        String address = Scalars.parse(
                        entry.get("address"),
                        "an IP address or a host name",
                        text -> SshAddress.parse(text).map(SshAddress::host).filter(text::equals))
                .orElse(null);
        String size = Scalars.oneOf(entry.get("size"), Role.SIZES).orElse(null);
        List<String> roles = entry.get("roles")
                .items(role -> Scalars.matching(role, "ROLE or SERVICE.ROLE", "[a-z0-9-]+(\\.[a-z0-9-]+)?"));
        int nodes = Scalars.integer(entry.get("nodes"), 1, MOST_NODES).orElse(1);
        return Scalars.parse(entry.require("host"), "[user@]host[:port]", SshAddress::parse)
                .map(typed -> {
                    if (typed.user() != null && access.user() != null) {
                        entry.get("user").rejectKey("host names a user already. Keep one of the two.");
                    }
                    if (typed.port() != null && access.port() != null) {
                        entry.get("port").rejectKey("host names a port already. Keep one of the two.");
                    }
                    return new PoolHost(typed.or(access.user(), access.port()), access, address, size, roles, nodes);
                });
    }

    private static SshSettings.Access access(Value map, Workspace workspace) {
        List<Value> hops = map.get("jump").items();
        return new SshSettings.Access(
                Scalars.matching(map.get("user"), "a login name", SshAddress.USER)
                        .orElse(null),
                Scalars.integer(map.get("port"), 1, 65535).orElse(null),
                file(map.get("key"), workspace),
                map.get("jump").given()
                        ? hops.stream()
                                .flatMap(hop -> Scalars.parse(hop, "[user@]host[:port] or none", SshAddress::parseChain)
                                        .orElse(List.of())
                                        .stream())
                                .toList()
                        : null);
    }

    private static @Nullable Path file(Value value, Workspace workspace) {
        String typed = value.text().orElse(null);
        if (typed == null) {
            return null;
        } else if (typed.isBlank() || typed.contains("\n") || typed.contains("PRIVATE KEY")) {
            // The text is not quoted, since it may be a key.
            value.reject(value.name() + " must be the path of a file.");
            return null;
        }
        return workspace.path(typed, value).orElse(null);
    }

    private static Optional<String> root(Value value, boolean sudo) {
        Optional<String> root = Scalars.matching(value, "an absolute path of letters, digits and . _ -", ROOT)
                .map(path -> path.replaceFirst("/$", ""));
        root.filter(path -> sudo && path.startsWith("~"))
                .ifPresent(path -> value.reject("root can start with ~ only where ssh.sudo is false."));
        root.filter(SHARED_FOLDER.asMatchPredicate())
                .ifPresent(path -> value.reject("root must be a folder for soop alone, such as " + path + "/soop."));
        return root;
    }
}
