package dev.soop.definition;

import dev.soop.definition.environment.SshReader;
import dev.soop.definition.yaml.Scalars;
import dev.soop.definition.yaml.Value;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The keys that every cloud has. Ranges are IPv4, in CIDR notation.
 *
 * @param image an id or a name
 * @param sizes the cloud's type for small, medium and large
 * @param diskGigabytes null leaves it to the cloud
 * @param sshFrom who may reach SSH
 * @param publicFrom who may reach public ports
 * @param egress where other environments see connections of nodes without a public address come from
 * @param authorizedKeys public keys that may log in to new machines, beside that of whoever launches them
 */
public record CloudSettings(
        SshSettings ssh,
        String image,
        Map<String, String> sizes,
        @Nullable Integer diskGigabytes,
        List<String> zones,
        List<String> sshFrom,
        List<String> publicFrom,
        List<String> egress,
        List<String> authorizedKeys) {
    static final List<String> KEYS = List.of("ssh", "image", "sizes", "disk", "zones", "allow", "egress");

    private static final List<String> ANYWHERE = List.of("0.0.0.0/0");

    static CloudSettings read(Value file, Workspace workspace, Map<String, String> defaultSizes) {
        Map<String, String> sizes = new TreeMap<>(defaultSizes);
        for (Value size : file.get("sizes").withKeys(Role.SIZES).entries()) {
            name(size).ifPresent(type -> sizes.put(size.name(), type));
        }
        Value allow = file.get("allow").withKeys("ssh", "public");
        if (allow.get("ssh").given() && allow.get("ssh").items().isEmpty()) {
            allow.get("ssh").reject("allow.ssh must list a range, or soop could not reach its nodes.");
        }
        return new CloudSettings(
                ssh(file.get("ssh"), workspace),
                name(file.require("image")).orElse(""),
                Collections.unmodifiableMap(sizes),
                Scalars.integer(file.get("disk"), 1, 65536).orElse(null),
                file.get("zones").items().stream()
                        .flatMap(zone -> name(zone).stream())
                        .toList(),
                ranges(allow.get("ssh"), ANYWHERE),
                ranges(allow.get("public"), ANYWHERE),
                ranges(file.get("egress"), List.of()),
                authorizedKeys(file.get("ssh")));
    }

    static List<String> authorizedKeys(Value ssh) {
        return ssh.get("authorizedKeys").items().stream()
                .flatMap(key -> publicKey(key).stream())
                .toList();
    }

    static SshSettings ssh(Value block, Workspace workspace) {
        SshSettings ssh = SshReader.settings(block.without("authorizedKeys"), workspace);
        if (!ssh.sudo()) {
            block.get("sudo")
                    .reject("soop needs sudo on the machines that it makes, and gives it to the login. Remove this.");
        }
        String user = ssh.access().user();
        if ("root".equals(user) || "soop".equals(user)) {
            block.get("user").reject("the login cannot be root, nor soop, who runs the services. Choose another name.");
        }
        return ssh;
    }

    private static Optional<String> publicKey(Value value) {
        Optional<String> text = value.text().map(String::strip);
        if (text.isPresent() && !text.get().matches("(ssh|ecdsa|sk)-\\S+ AAAA[A-Za-z0-9+/]+=*( .*)?")) {
            // The text is not quoted, since it may be a private key.
            value.reject("authorizedKeys must list public keys, each the line of a .pub file.");
            return Optional.empty();
        }
        return text;
    }

    static Optional<String> name(Value value) {
        return Scalars.matching(value, "a name or an id", "\\S(.*\\S)?");
    }

    private static List<String> ranges(Value list, List<String> otherwise) {
        return !list.given()
                ? otherwise
                : list.items().stream()
                        .flatMap(item ->
                                Scalars.parse(item, "an IPv4 address or range, such as 203.0.113.0/24", Cidr::parse)
                                        .stream())
                        .distinct()
                        .toList();
    }
}
