package dev.soop.provider.openstack;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.base.JsonObject;
import dev.soop.definition.NodeId;
import dev.soop.provider.cloud.Tags;
import java.net.URLDecoder;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Tags as the description of a Neutron resource: unlike Neutron's own tags, it is there from the first moment. */
final class DescriptionTags {
    private DescriptionTags() {}

    static String of(Map<String, String> tags) {
        return new TreeMap<>(tags)
                .entrySet().stream()
                        .map(tag -> tag.getKey() + "=" + Api.encode(tag.getValue()))
                        .collect(Collectors.joining(" "));
    }

    static Map<String, String> on(JsonObject resource) {
        Map<String, String> tags = new TreeMap<>();
        Stream.of(resource.text("description").split(" "))
                .filter(word -> word.matches("soop:[a-z]+=([\\w.*-]|%\\p{XDigit}{2})*"))
                .map(word -> word.split("=", 2))
                .forEach(pair -> tags.put(pair[0], URLDecoder.decode(pair[1], UTF_8)));
        return tags;
    }

    static boolean isFor(JsonObject resource, NodeId node) {
        return Tags.node(on(resource)).equals(Optional.of(node));
    }

    /** The name of a domain's group and ports. It only narrows a listing; the description decides. */
    static String name(String environment, String domain) {
        return "soop-" + environment + "-" + domain;
    }

    /** The domain's ports or security groups, which all have one name. */
    static List<JsonObject> listNamed(Api neutron, String kind, String environment, String domain) {
        return list(neutron, kind, "&name=" + Api.encode(name(environment, domain)), environment, domain);
    }

    /** @param query filters, each after an ampersand */
    static List<JsonObject> list(Api neutron, String kind, String query, String environment, String domain) {
        return neutron
                .list("/" + kind + "?project_id=" + Api.encode(neutron.project()) + query, kind.replace('-', '_'))
                .stream()
                .filter(resource -> Tags.belong(on(resource), environment, domain))
                .sorted(Api.OLDEST_FIRST)
                .toList();
    }
}
