package dev.soop.provider.aws;

import dev.soop.provider.cloud.Cloud;
import java.util.LinkedHashSet;
import java.util.Set;

/**
 * One inbound rule of a security group, with one source.
 *
 * @param from empty, like {@code to}, if the protocol has no ports
 */
record IngressRule(String protocol, String from, String to, Kind kind, String source) {
    enum Kind {
        IPV4("ipRanges/item/cidrIp", "IpRanges.1.CidrIp"),
        IPV6("ipv6Ranges/item/cidrIpv6", "Ipv6Ranges.1.CidrIpv6"),
        PREFIX_LIST("prefixListIds/item/prefixListId", "PrefixListIds.1.PrefixListId"),
        GROUP("groups/item/groupId", "Groups.1.GroupId");

        private final String path;
        private final String parameter;

        Kind(String path, String parameter) {
            this.path = path;
            this.parameter = parameter;
        }
    }

    static IngressRule of(Cloud.Rule rule) {
        String port = String.valueOf(rule.port());
        return new IngressRule("tcp", port, port, rule.range().contains(":") ? Kind.IPV6 : Kind.IPV4, rule.range());
    }

    static IngressRule everythingFrom(String group) {
        return new IngressRule("-1", "", "", Kind.GROUP, group);
    }

    static Set<IngressRule> allOf(Xml group) {
        Set<IngressRule> all = new LinkedHashSet<>();
        for (Xml item : group.all("ipPermissions/item")) {
            String protocol = item.text("ipProtocol");
            String from = protocol.equals("-1") ? "" : item.text("fromPort");
            String to = protocol.equals("-1") ? "" : item.text("toPort");
            for (Kind kind : Kind.values()) {
                item.all(kind.path)
                        .forEach(source -> all.add(new IngressRule(protocol, from, to, kind, source.content())));
            }
        }
        return all;
    }

    Query addTo(Query query) {
        String prefix = "IpPermissions.1.";
        query.with(prefix + "IpProtocol", protocol).with(prefix + kind.parameter, source);
        return from.isEmpty() ? query : query.with(prefix + "FromPort", from).with(prefix + "ToPort", to);
    }
}
