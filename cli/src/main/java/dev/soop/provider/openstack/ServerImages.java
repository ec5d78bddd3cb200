package dev.soop.provider.openstack;

import dev.soop.base.Backoff;
import dev.soop.base.Failure;
import dev.soop.base.JsonObject;
import dev.soop.definition.NodeId;
import dev.soop.provider.cloud.Cloud.Image;
import dev.soop.provider.cloud.Tags;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Glance images of servers' disks. */
record ServerImages(Servers servers, Api glance, String environment) {
    private static final Duration WAIT = Duration.ofHours(2);

    List<Image> of(String domain) {
        return list(domain).map(ServerImages::image).toList();
    }

    private Stream<JsonObject> list(String domain) {
        String query =
                "?owner=" + Api.encode(glance.project()) + "&" + Api.encode(Tags.DOMAIN) + "=" + Api.encode(domain);
        return glance.list("/images" + query, "images").stream()
                .filter(item -> Tags.belong(item.texts(), environment, domain))
                .sorted(Api.OLDEST_FIRST);
    }

    private static Image image(JsonObject item) {
        Map<String, String> tags = item.texts();
        tags.keySet().removeIf(key -> !key.startsWith("soop:"));
        return new Image(item.id(), item.is("status", "active"), tags);
    }

    Image capture(String id, NodeId node, String name, Map<String, String> tags) {
        Map<String, String> metadata = new TreeMap<>(tags);
        metadata.putAll(Tags.shared(environment, node.domain()));
        CreateAttempts attempts = new CreateAttempts(servers.nova(), "take an image of " + node);
        Backoff backoff = Backoff.gradual(WAIT);
        while (true) {
            Server server = servers.require(id, node);
            if (server.item().child("image").id().isEmpty()) {
                throw Failure.badInput(
                        node + " boots from a volume, as its environment has the key disk, and soop cannot snapshot"
                                + " such a node on OpenStack. Snapshot the volume with OpenStack's own tools.");
            }
            // From the upload on, the disk has been copied.
            if (server.task().isEmpty() || server.task().equals("image_uploading")) {
                List<JsonObject> taken = list(node.domain())
                        .filter(item -> item.is("name", name) && item.is("instance_uuid", id))
                        .filter(item -> item.texts().entrySet().containsAll(metadata.entrySet()))
                        .toList();
                if (taken.isEmpty() && server.task().isEmpty()) {
                    attempts.post(
                            server.path() + "/action",
                            Map.of("createImage", Map.of("name", name, "metadata", metadata)),
                            409);
                    continue;
                }
                // Nova makes the image's record before it marks the server as busy, and so before the copy.
                List<JsonObject> begun = taken.stream()
                        .filter(item ->
                                !item.is("status", "queued") || !server.task().isEmpty())
                        .toList();
                if (!begun.isEmpty()) {
                    begun.stream().skip(1).forEach(twin -> delete(twin.id()));
                    return image(begun.get(0));
                }
                if (!taken.isEmpty() && servers.require(id, node).task().isEmpty() && abandoned(taken.get(0))) {
                    delete(taken.get(0).id());
                }
            }
            Api.pause(backoff, "the image of " + node);
        }
    }

    private boolean abandoned(JsonObject queued) {
        return Instant.parse(queued.text("created_at")).isBefore(Instant.now().minus(Duration.ofMinutes(5)));
    }

    void awaitUsable(String id) {
        Backoff backoff = Backoff.gradual(WAIT);
        while (true) {
            String status = glance.find("/images/" + id)
                    .map(item -> item.text("status"))
                    .orElse("deleted");
            if (status.equals("active")) {
                return;
            } else if (!List.of("queued", "saving", "uploading", "importing").contains(status)) {
                throw Failure.failed("the image " + id + " failed: it is " + status
                        + ". Check the project's image quota and the server's events, then take the snapshot again.");
            }
            Api.pause(backoff, "the image " + id);
        }
    }

    void delete(String id) {
        glance.delete("/images/" + id);
    }
}
