package dev.soop.provider.docker;

import dev.soop.base.Failure;
import dev.soop.base.JsonObject;
import dev.soop.definition.NodeId;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * A node's container, as Docker describes it.
 *
 * @param network the id of its network, once it has run
 * @param published the port on the engine's loopback for each public port, while it runs
 */
record Container(
        String id,
        NodeId node,
        String state,
        String address,
        String subnet,
        boolean systemd,
        String network,
        Map<Integer, Integer> published) {
    boolean running() {
        return state.equals("running");
    }

    /** If so, it cannot hold data. */
    boolean neverRan() {
        return state.equals("created") || state.equals("initialized");
    }

    /** Leaves out a container that only inherited the labels, from an image that was made of a node. */
    static List<Container> list(Docker docker, Map<String, String> labels) {
        return docker.inspect("container", labels, "{{json .}}").stream()
                .flatMap(json -> parse(json).stream())
                .sorted(Comparator.comparing(Container::node))
                .toList();
    }

    private static Optional<Container> parse(String json) {
        JsonObject all;
        try {
            all = JsonObject.parse(json);
        } catch (IOException e) {
            throw Failure.failed("cannot read what `docker inspect` printed", e);
        }
        JsonObject labels = all.child("Config").child("Labels");
        NodeId node = Labels.node(labels::text, all.text("Name").replaceFirst("^/", ""));
        if (!all.child("Config").is("Hostname", node.name())) {
            return Optional.empty();
        }
        String address = labels.text(Labels.ADDRESS);
        JsonObject networks = all.child("NetworkSettings").child("Networks");
        return Optional.of(new Container(
                all.text("Id"),
                node,
                all.child("State").text("Status"),
                address,
                labels.text(Labels.SUBNET),
                labels.is(Labels.SYSTEMD, "true"),
                networks.texts().keySet().stream()
                        .map(networks::child)
                        .filter(network -> network.is("IPAddress", address))
                        .map(network -> network.text("NetworkID"))
                        .findFirst()
                        .orElse(""),
                published(all.child("NetworkSettings").child("Ports"))));
    }

    private static Map<Integer, Integer> published(JsonObject ports) {
        Map<Integer, Integer> published = new TreeMap<>();
        for (String port : ports.texts().keySet()) {
            List<JsonObject> bindings = ports.children(port);
            if (!bindings.isEmpty()) {
                published.put(
                        Integer.valueOf(port.replaceFirst("/.*", "")),
                        Integer.valueOf(bindings.get(0).text("HostPort")));
            }
        }
        return published;
    }
}
