package dev.soop.provider.openstack;

import dev.soop.base.Failure;
import dev.soop.base.JsonObject;
import dev.soop.definition.Nearest;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** Turns the ids and exact names of the environment's file into ids. */
final class IdLookup {
    private static final String UUID = "\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}";

    private final Map<List<String>, String> known = new ConcurrentHashMap<>();
    private final Api nova;
    private final Api neutron;
    private final Api glance;

    IdLookup(Api nova, Api neutron, Api glance) {
        this.nova = nova;
        this.neutron = neutron;
        this.glance = glance;
    }

    String flavor(String typed) {
        return resolve("flavor", "sizes", typed, () -> nova.list("/flavors", "flavors"));
    }

    String network(String key, String typed) {
        return resolve("network", key, typed, () -> neutron.list("/networks?fields=id&fields=name", "networks"));
    }

    String image(String typed) {
        return resolve(
                "image",
                "image",
                typed,
                () -> Optional.of(typed)
                        .filter(id -> id.matches(UUID))
                        .flatMap(id -> glance.find("/images/" + id))
                        .map(List::of)
                        .orElseGet(() -> glance.list("/images?status=active&name=" + Api.encode(typed), "images")));
    }

    private String resolve(String kind, String key, String typed, Supplier<List<JsonObject>> listing) {
        return known.computeIfAbsent(List.of(kind, typed), unused -> {
            List<JsonObject> all = listing.get();
            if (all.stream().anyMatch(item -> item.id().equals(typed))) {
                return typed;
            }
            List<String> ids = all.stream()
                    .filter(item -> item.is("name", typed))
                    .map(JsonObject::id)
                    .sorted()
                    .toList();
            if (ids.isEmpty()) {
                List<String> names =
                        all.stream().map(item -> item.text("name")).sorted().toList();
                throw Failure.badInput("OpenStack has no " + kind + " \"" + typed + "\""
                        + (names.isEmpty() ? "." : Nearest.advice(typed, names)) + " Check the environment's key " + key
                        + ".");
            } else if (ids.size() > 1) {
                throw Failure.badInput("OpenStack has " + ids.size() + " " + kind + "s named \"" + typed
                        + "\". Give the environment's key " + key + " one of their ids: " + String.join(", ", ids)
                        + ".");
            }
            return ids.get(0);
        });
    }
}
