package dev.soop.provider.openstack;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.base.Backoff;
import dev.soop.base.Failure;
import dev.soop.base.JsonObject;
import dev.soop.base.Secret;
import dev.soop.definition.NodeId;
import dev.soop.definition.OpenStackSettings;
import dev.soop.provider.cloud.Cloud.Launch;
import dev.soop.provider.cloud.Tags;
import java.time.Duration;
import java.util.Base64;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/**
 * Makes one server for a node, although Nova has neither an idempotency token nor unique names.
 *
 * <p>A port is the right to launch. A run makes one, and launches only if it then sees no other port for the node: of
 * two runs, at least one sees the other's. Each port is named in one launch, ever. A port that stays without a server
 * is deleted, after which a launch that is still on its way cannot succeed.
 */
record ServerLauncher(
        OpenStackSettings settings, IdLookup ids, NeutronSecurityGroups groups, Ports ports, Servers servers) {
    /** Too short a time costs a second try, never a second server. */
    private static final Duration GRACE = Duration.ofSeconds(15);

    /** Looks up every name that a launch needs. */
    void check(Launch launch) {
        new Run(launch).request();
        ids.network("network", settings.network());
    }

    Server launch(Launch launch) {
        return new Run(launch).finish();
    }

    private final class Run {
        private final Launch launch;
        private final NodeId node;
        private final String claim = Secret.generate().reveal().substring(0, 12);
        private final Set<String> spent = new HashSet<>();
        private final Map<String, Backoff> watched = new HashMap<>();
        private final CreateAttempts portAttempts;
        private final CreateAttempts serverAttempts;

        Run(Launch launch) {
            this.launch = launch;
            this.node = launch.node();
            this.portAttempts = new CreateAttempts(ports.neutron(), "create the port of " + node);
            this.serverAttempts = new CreateAttempts(servers.nova(), "create the server of " + node);
        }

        Server finish() {
            // A wrong name is found before anything is made.
            Map<String, Object> request = request();
            String network = ids.network("network", settings.network());
            String replaced = Optional.ofNullable(launch.replaces())
                    .flatMap(id -> servers.find(id, node.domain()))
                    .map(Server::port)
                    .orElse("");
            Backoff backoff = Backoff.gradual(Duration.ofMinutes(10));
            while (true) {
                // Servers first: a server's port is older than it, so it is in the later listing unless it was deleted.
                List<Server> made = servers.of(node).stream()
                        .filter(server -> !server.id().equals(launch.replaces()))
                        .toList();
                List<JsonObject> claims = ports.of(node).stream()
                        .filter(port -> !port.id().equals(replaced))
                        .toList();
                made.stream().filter(server -> server.overtaken(claims)).forEach(servers::delete);
                Optional<Server> server =
                        made.stream().filter(one -> !one.overtaken(claims)).findFirst();
                if (server.isPresent()) {
                    claims.stream()
                            .filter(port ->
                                    mine(port) && !port.id().equals(server.get().port()))
                            .forEach(port -> ports.deleteIfUnused(node, port));
                    return server.get();
                } else if (claims.isEmpty()) {
                    String group = groups.prepare(node.domain()).id();
                    portAttempts.create("port", ports.request(node, claim, network, group), 404);
                } else if (claims.size() == 1
                        && mine(claims.get(0))
                        && spent.add(claims.get(0).id())) {
                    create(request, claims.get(0));
                } else {
                    Optional<Server> renamed = claims.stream()
                            .flatMap(port -> holder(port).stream())
                            .findFirst();
                    if (renamed.isPresent()) {
                        return renamed.get();
                    }
                    claims.forEach(port -> withdrawIfDue(port, port.equals(claims.get(0))));
                    Api.pause(
                            backoff,
                            "the port " + claims.get(0).id() + " of " + node + " to get its server or become free");
                }
            }
        }

        private boolean mine(JsonObject port) {
            return Ports.claimed(port, claim);
        }

        private Optional<Server> holder(JsonObject port) {
            return port.is("device_id", "") ? Optional.empty() : servers.find(port.text("device_id"), node.domain());
        }

        private void withdrawIfDue(JsonObject port, boolean oldest) {
            boolean yields = mine(port) && !oldest && !spent.contains(port.id());
            boolean waits = mine(port) && oldest && !spent.contains(port.id());
            if (yields
                    || (!waits
                            && watched.computeIfAbsent(port.id(), id -> Backoff.gradual(GRACE))
                                    .over())) {
                if (!port.is("device_id", "")
                        && servers.nova()
                                .find("/servers/" + port.text("device_id"))
                                .filter(found -> !found.child("server").is("status", "SOFT_DELETED"))
                                .isEmpty()) {
                    ports.release(node, port.id());
                    ports.delete(port.id());
                } else {
                    ports.deleteIfUnused(node, port);
                }
            }
        }

        private void create(Map<String, Object> request, JsonObject port) {
            Map<String, String> metadata = new TreeMap<>(launch.tags());
            metadata.putAll(Tags.of(servers.environment(), node));
            metadata.put(Server.PORT, port.id());
            if (ids.flavor(launch.type()).equals(launch.type())) {
                metadata.put(Server.FLAVOR, launch.type());
            }
            Map<String, Object> server = new TreeMap<>(request);
            server.putAll(Map.of("metadata", metadata, "networks", List.of(Map.of("port", port.id()))));
            try {
                serverAttempts.create("server", server);
            } catch (Failure refused) {
                // If another run withdrew the port, that was the reason, and its server will do.
                if (ports.of(node).stream().anyMatch(left -> left.id().equals(port.id()))) {
                    ports.deleteIfUnused(node, port);
                    throw refused;
                }
            }
        }

        private Map<String, Object> request() {
            String image = ids.image(
                    Objects.requireNonNullElse(launch.image(), settings.common().image()));
            Optional.ofNullable(settings.floatingNetwork()).ifPresent(typed -> ids.network("floatingNetwork", typed));
            Map<String, Object> server = new TreeMap<>(Map.of(
                    "name", node.name(),
                    "flavorRef", ids.flavor(launch.type()),
                    "config_drive", true,
                    "user_data",
                            Base64.getEncoder()
                                    .encodeToString(launch.userData().reveal().getBytes(UTF_8))));
            Integer disk = settings.common().diskGigabytes();
            if (disk == null) {
                server.put("imageRef", image);
            } else {
                server.put(
                        "block_device_mapping_v2",
                        List.of(Map.of(
                                "boot_index",
                                0,
                                "source_type",
                                "image",
                                "uuid",
                                image,
                                "destination_type",
                                "volume",
                                "volume_size",
                                disk,
                                "delete_on_termination",
                                true)));
            }
            List<String> zones = settings.common().zones();
            if (!zones.isEmpty()) {
                server.put("availability_zone", zones.get(Math.floorMod(node.index() - 1, zones.size())));
            }
            return server;
        }
    }
}
