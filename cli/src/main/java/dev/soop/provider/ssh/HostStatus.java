package dev.soop.provider.ssh;

import static java.util.Objects.requireNonNull;

import dev.soop.definition.NodeId;
import dev.soop.definition.PoolHost;
import dev.soop.node.Layout;
import dev.soop.node.ssh.SshTransport;
import dev.soop.provider.NodeTag;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
        Layout layout,
        String identity,
        @Nullable Claim claim,
        @Nullable String leftover) {

    /** @param serial tells this claim from any other for the same node */
    record Claim(NodeId node, String serial) {}

    static HostStatus parse(PoolMember member, SshTransport transport, @Nullable String user, String report) {
        Map<String, String> facts = new HashMap<>();
        report.lines()
                .map(line -> line.split(" ", 2))
                .forEach(words -> facts.putIfAbsent(words[0], words.length > 1 ? words[1] : ""));
        String root = facts.getOrDefault("root", "");
        String tag = facts.get("tag");
        return new HostStatus(
                member,
                transport,
                new Layout(root, user),
                facts.get("host") + " " + root,
                tag == null
                        ? null
                        : new Claim(NodeTag.parse(tag, root + "/node on " + member), facts.getOrDefault("serial", "")),
                facts.get("leftover"));
    }

    boolean free() {
        return claim == null && leftover == null;
    }

    boolean holds(NodeId node) {
        return claim != null && claim.node().equals(node);
    }

    /** A claim's serial is proof. The identity is a good guess, so it never hides a claim. */
    boolean repeats(HostStatus earlier) {
        return claim == null
                ? identity.equals(earlier.identity)
                : claim.equals(earlier.claim) && (!claim.serial().isEmpty() || identity.equals(earlier.identity));
    }

    HostMachine machine() {
        Claim held = requireNonNull(claim);
        return new HostMachine(held.node(), held.serial(), member, transport, layout, address());
    }

    String address() {
        return Optional.ofNullable(member.entry().address())
                .or(transport::address)
                .orElse(transport.login().host());
    }

    /** As it would answer after a claim. */
    HostStatus claimedBy(NodeId node) {
        return new HostStatus(member, transport, layout, identity, new Claim(node, ""), null);
    }

    String describe() {
        if (claim != null) {
            return member + " is taken by " + claim.node();
        } else if (leftover != null) {
            return "%s has files that no node claims, such as %s/%s; empty that folder to use the host"
                    .formatted(member, layout.root(), leftover);
        }
        PoolHost entry = member.entry();
        List<String> labels = new ArrayList<>();
        if (entry.size() != null) {
            labels.add("size " + entry.size());
        }
        if (!entry.roles().isEmpty()) {
            labels.add("roles " + String.join(", ", entry.roles()));
        }
        return member + " is free" + (labels.isEmpty() ? "" : ", for " + String.join(" and ", labels));
    }
}
