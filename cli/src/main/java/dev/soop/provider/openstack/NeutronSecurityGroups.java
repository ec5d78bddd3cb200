package dev.soop.provider.openstack;

import dev.soop.base.Backoff;
import dev.soop.base.Failure;
import dev.soop.base.JsonObject;
import dev.soop.provider.cloud.Cloud.Rule;
import dev.soop.provider.cloud.Tags;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The security group of each domain. */
record NeutronSecurityGroups(Api neutron, Ports ports, String environment) {
    List<JsonObject> of(String domain) {
        return DescriptionTags.listNamed(neutron, "security-groups", environment, domain);
    }

    /** Names are not unique, so two runs can each make a group. Whoever sees both keeps the older. */
    synchronized JsonObject prepare(String domain) {
        CreateAttempts attempts = new CreateAttempts(neutron, "create the security group of " + domain);
        Backoff backoff = Backoff.gradual(Duration.ofMinutes(10));
        while (true) {
            List<JsonObject> groups = of(domain);
            if (groups.isEmpty()) {
                String name = DescriptionTags.name(environment, domain);
                String description = DescriptionTags.of(Tags.shared(environment, domain));
                attempts.create("security_group", Map.of("name", name, "description", description));
                continue;
            }
            JsonObject group = groups.get(0);
            if (groups.size() > 1) {
                groups.stream().skip(1).forEach(twin -> merge(domain, twin, group));
            } else if (openInside(group)) {
                return group;
            }
            Api.pause(backoff, "the security group of " + domain);
        }
    }

    private void merge(String domain, JsonObject twin, JsonObject kept) {
        ports.regroup(domain, twin.id(), kept.id());
        ApiResponse reply = neutron.send("DELETE", "/security-groups/" + twin.id(), null);
        neutron.check(reply, "delete a second security group", 404, 409);
    }

    /** False if it changed something. Neutron lets two racing requests add one rule twice, so the caller looks again. */
    private boolean openInside(JsonObject group) {
        boolean settled = true;
        for (String family : List.of("IPv4", "IPv6")) {
            List<JsonObject> rules = incoming(group)
                    .filter(rule -> inside(rule) && rule.is("ethertype", family) && rule.is("protocol", ""))
                    .toList();
            rules.stream().skip(1).forEach(twin -> neutron.delete("/security-group-rules/" + twin.id()));
            if (rules.isEmpty()) {
                add(group, Map.of("ethertype", family, "remote_group_id", group.id()));
                settled = false;
            }
        }
        return settled;
    }

    void admit(String domain, Set<Rule> rules, boolean exactly) {
        Backoff backoff = Backoff.gradual(Duration.ofMinutes(10));
        while (!admit(prepare(domain), rules, exactly)) {
            Api.pause(backoff, "the security group of " + domain);
        }
    }

    /** False if the group has just lost to its twin, or if a rule that was added may have one. */
    private boolean admit(JsonObject group, Set<Rule> rules, boolean exactly) {
        Set<Rule> missing = new HashSet<>(rules);
        List<JsonObject> spare = new ArrayList<>();
        for (JsonObject present : incoming(group).filter(rule -> !inside(rule)).toList()) {
            if (!missing.removeIf(rule -> same(rule, present))) {
                spare.add(present);
            }
        }
        for (Rule rule : missing) {
            Map<String, Object> fields = Map.of(
                    "ethertype", "IPv4",
                    "protocol", "tcp",
                    "port_range_min", rule.port(),
                    "port_range_max", rule.port(),
                    "remote_ip_prefix", rule.range());
            if (!add(group, fields)) {
                return false;
            }
        }
        if (exactly) {
            spare.forEach(rule -> neutron.delete("/security-group-rules/" + rule.id()));
        }
        return !exactly || missing.isEmpty();
    }

    /** By what Neutron takes for the same rule, or the one that made it refuse ours would be removed as spare. */
    private static boolean same(Rule rule, JsonObject present) {
        String port = String.valueOf(rule.port());
        String prefix = present.text("remote_ip_prefix");
        return present.is("ethertype", "IPv4")
                && present.is("protocol", "tcp", "6")
                && present.is("port_range_min", port)
                && present.is("port_range_max", port)
                && present.is("remote_group_id", "")
                && present.is("remote_address_group_id", "")
                && rule.range().equals(prefix.isEmpty() ? "0.0.0.0/0" : prefix.contains("/") ? prefix : prefix + "/32");
    }

    private static Stream<JsonObject> incoming(JsonObject group) {
        return group.children("security_group_rules").stream()
                .filter(rule -> rule.is("direction", "ingress"))
                .sorted(Api.OLDEST_FIRST);
    }

    private static boolean inside(JsonObject rule) {
        return rule.is("remote_group_id", rule.text("security_group_id"));
    }

    /** Neutron refuses a second copy of a rule with 409, so this may be repeated. */
    private boolean add(JsonObject group, Map<String, Object> fields) {
        Map<String, Object> rule = new TreeMap<>(fields);
        rule.putAll(Map.of("security_group_id", group.id(), "direction", "ingress"));
        ApiResponse reply = neutron.send("POST", "/security-group-rules", Map.of("security_group_rule", rule));
        return neutron.check(reply, "add a rule to " + group.text("name"), 404, 409)
                        .status()
                != 404;
    }

    void delete(String domain) {
        for (JsonObject group : of(domain)) {
            ApiResponse reply = neutron.send("DELETE", "/security-groups/" + group.id(), null);
            if (reply.status() == 409) {
                throw Failure.failed(
                        "the security group " + group.text("name") + " (" + group.id()
                                + ") is in use by something that soop did not make. Take it out of the group, then destroy again.");
            }
            neutron.check(reply, "delete the security group " + group.text("name"), 404);
        }
    }
}
