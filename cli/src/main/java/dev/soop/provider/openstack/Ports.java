package dev.soop.provider.openstack;

import dev.soop.base.JsonObject;
import dev.soop.definition.NodeId;
import dev.soop.provider.cloud.Tags;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Each node's port, and the floating IP on it. */
record Ports(Api neutron, String environment) {
    private static final String CLAIM = "soop:claim";

    List<JsonObject> of(String domain) {
        return DescriptionTags.listNamed(neutron, "ports", environment, domain);
    }

    List<JsonObject> of(NodeId node) {
        return of(node.domain()).stream()
                .filter(port -> DescriptionTags.isFor(port, node))
                .toList();
    }

    /** @param claim by which the maker knows its port, also after a lost reply */
    Map<String, Object> request(NodeId node, String claim, String network, String group) {
        Map<String, String> tags = new TreeMap<>(Tags.of(environment, node));
        tags.put(CLAIM, claim);
        return Map.of(
                "name", DescriptionTags.name(environment, node.domain()),
                "description", DescriptionTags.of(tags),
                "network_id", network,
                "security_groups", List.of(group));
    }

    static boolean claimed(JsonObject port, String claim) {
        return claim.equals(DescriptionTags.on(port).get(CLAIM));
    }

    static Optional<String> address(JsonObject port) {
        return port.children("fixed_ips").stream()
                .map(fixed -> fixed.text("ip_address"))
                .min(Comparator.comparing(address -> address.contains(":")));
    }

    void regroup(String domain, String from, String to) {
        for (JsonObject port : of(domain)) {
            List<?> groups = port.values("security_groups");
            if (groups.contains(from)) {
                List<String> changed = groups.stream()
                        .map(id -> id.equals(from) ? to : id.toString())
                        .distinct()
                        .toList();
                ApiResponse reply =
                        neutron.send("PUT", "/ports/" + port.id(), Map.of("port", Map.of("security_groups", changed)));
                neutron.check(reply, "move a port to the security group of " + domain, 404);
            }
        }
    }

    /** By port. One that somebody attached by hand counts too: a port can have no second. */
    Map<String, String> floatingAddresses() {
        Map<String, String> addresses = new TreeMap<>();
        neutron.list("/floatingips?project_id=" + Api.encode(neutron.project()), "floatingips")
                .forEach(ip -> addresses.put(ip.text("port_id"), ip.text("floating_ip_address")));
        return addresses;
    }

    /** Allocates and attaches in one request, which Neutron refuses for a port that has one, so there is never a spare. */
    String floatingAddress(NodeId node, JsonObject port, String network) {
        String description = DescriptionTags.of(Tags.of(environment, node));
        Map<String, String> fields =
                Map.of("floating_network_id", network, "port_id", port.id(), "description", description);
        CreateAttempts attempts = new CreateAttempts(neutron, "give " + node + " a floating IP");
        while (true) {
            List<JsonObject> attached = neutron.list("/floatingips?port_id=" + port.id(), "floatingips");
            if (!attached.isEmpty()) {
                return attached.get(0).text("floating_ip_address");
            }
            attempts.create("floatingip", fields, 409);
        }
    }

    /** Releases the node's floating IPs that are on this port or on none. */
    void release(NodeId node, String port) {
        floating(node.domain()).stream()
                .filter(ip -> DescriptionTags.isFor(ip, node) && ip.is("port_id", port, ""))
                .forEach(ip -> neutron.delete("/floatingips/" + ip.id()));
    }

    void delete(String port) {
        neutron.delete("/ports/" + port);
    }

    /** Leaves a port that a server has taken, even if it did so a moment ago. */
    void deleteIfUnused(NodeId node, JsonObject port) {
        if (port.is("device_id", "")) {
            neutron.deleteUnchanged("/ports/" + port.id(), port);
            release(node, "");
        }
    }

    void deleteAll(String domain) {
        floating(domain).forEach(ip -> neutron.delete("/floatingips/" + ip.id()));
        of(domain).forEach(port -> delete(port.id()));
    }

    private List<JsonObject> floating(String domain) {
        return DescriptionTags.list(neutron, "floatingips", "", environment, domain);
    }
}
