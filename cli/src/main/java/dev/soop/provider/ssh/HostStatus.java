package dev.soop.provider.ssh;

import static java.util.stream.Collectors.joining;

import dev.soop.base.Sha256;
import dev.soop.definition.NodeId;
import dev.soop.definition.PoolHost;
import dev.soop.node.Layout;
import dev.soop.node.PortWish;
import dev.soop.node.ssh.SshTransport;
import dev.soop.provider.NodeTag;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A host as it answered.
 *
 * @param identity the same under each of the host's names
 * @param leftover a file in the root folder that no claim accounts for
 */
record HostStatus(
        PoolMember member,
        SshTransport transport,
        String root,
        String identity,
        boolean systemd,
        List<Claim> claims,
        @Nullable String leftover) {
    /**
     * @param serial tells this claim from any other for the same node
     * @param slot the name of its folder below ROOT/nodes; empty for the node in ROOT itself
     * @param ports the number for each {@link PortWish#key}
     */
    record Claim(NodeId node, String serial, String slot, Map<String, Integer> ports) {}

    /** The host's own lines come first, with those of the node in ROOT. Each slot's follow its name. */
    static HostStatus parse(PoolMember member, SshTransport transport, String report) {
        List<Map<String, String>> parts =
                Stream.of(report.split("\n(?=slot )")).map(HostStatus::facts).toList();
        Map<String, String> host = parts.get(0);
        String root = host.getOrDefault("root", "");
        List<Claim> claims = parts.stream()
                .filter(part -> part.containsKey("tag"))
                .map(part -> claim(part, root, member))
                .toList();
        return new HostStatus(
                member,
                transport,
                root,
                host.get("host") + " " + root,
                host.containsKey("systemd"),
                claims,
                host.get("leftover"));
    }

    private static Map<String, String> facts(String lines) {
        Map<String, String> facts = new HashMap<>();
        lines.lines()
                .map(line -> line.split(" ", 2))
                .forEach(words -> facts.putIfAbsent(words[0], words.length > 1 ? words[1] : ""));
        return facts;
    }

    private static Claim claim(Map<String, String> facts, String root, PoolMember member) {
        String slot = facts.getOrDefault("slot", "");
        Map<String, Integer> ports = new HashMap<>();
        facts.forEach((key, value) -> {
            if (key.contains("=") && value.matches("[1-9][0-9]{0,4}")) {
                ports.put(key, Integer.valueOf(value));
            }
        });
        return new Claim(
                NodeTag.parse(facts.getOrDefault("tag", ""), folder(root, slot) + "/node on " + member),
                facts.getOrDefault("serial", ""),
                slot,
                ports);
    }

    private static String folder(String root, String slot) {
        return slot.isEmpty() ? root : root + "/nodes/" + slot;
    }

    HostLoad load() {
        HostLoad load = new HostLoad(member.entry(), leftover == null);
        claims.forEach(claim -> load.add(claim.node(), claim.ports().values()));
        return load;
    }

    /** What a second name of the host shows too. A claim's serial is proof. */
    List<String> marks() {
        return claims.stream()
                .map(claim -> claim.node() + " " + (claim.serial().isEmpty() ? identity : claim.serial()))
                .toList();
    }

    Stream<HostMachine> machines() {
        return claims.stream()
                .map(claim -> new HostMachine(
                        claim,
                        member,
                        transport,
                        layout(claim),
                        address(),
                        claim.slot().isEmpty() ? Optional.empty() : Optional.of(new HostShare(this, claim))));
    }

    private Layout layout(Claim claim) {
        String folder = folder(root, claim.slot());
        String user =
                claim.slot().isEmpty() ? "soop" : "soop-" + Sha256.of(folder).substring(0, 10);
        return new Layout(folder, member.settings().ssh().sudo() ? user : null);
    }

    String address() {
        return Optional.ofNullable(member.entry().address())
                .or(transport::address)
                .orElse(transport.login().host());
    }

    /** As it would answer after a claim. */
    HostStatus with(Claim claim) {
        return new HostStatus(
                member,
                transport,
                root,
                identity,
                systemd,
                Stream.concat(claims.stream(), Stream.of(claim)).toList(),
                null);
    }

    String describe() {
        if (leftover != null) {
            return "%s has files that no node claims, such as %s/%s; empty that folder to use the host"
                    .formatted(member, root, leftover);
        }
        int room = load().room();
        if (room == 0) {
            return member + " is taken by "
                    + claims.stream().map(claim -> claim.node().name()).collect(joining(", "));
        }
        PoolHost entry = member.entry();
        List<String> labels = new ArrayList<>();
        if (entry.size() != null) {
            labels.add("size " + entry.size());
        }
        if (!entry.roles().isEmpty()) {
            labels.add("roles " + String.join(", ", entry.roles()));
        }
        return member
                + (entry.nodes() == 1 ? " is free" : " has room for %d of its %d nodes".formatted(room, entry.nodes()))
                + (labels.isEmpty() ? "" : ", for " + String.join(" and ", labels));
    }
}
