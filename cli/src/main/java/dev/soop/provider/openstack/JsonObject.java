package dev.soop.provider.openstack;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/** An object of a JSON reply. A field that is absent or null reads as empty. */
record JsonObject(Map<?, ?> fields) {
    /** The same for every run that sees the same items. Times are in ISO 8601, which sorts as text. */
    static final Comparator<JsonObject> OLDEST_FIRST = Comparator.<JsonObject, String>comparing(
                    item -> item.text("created") + item.text("created_at"))
            .thenComparing(JsonObject::id);

    String id() {
        return text("id");
    }

    String text(String key) {
        return Objects.toString(fields.get(key), "");
    }

    boolean is(String key, String... values) {
        return List.of(values).contains(text(key));
    }

    JsonObject child(String key) {
        return new JsonObject(fields.get(key) instanceof Map<?, ?> map ? map : Map.of());
    }

    List<JsonObject> children(String key) {
        return values(key).stream()
                .filter(Map.class::isInstance)
                .map(map -> new JsonObject((Map<?, ?>) map))
                .toList();
    }

    List<?> values(String key) {
        return fields.get(key) instanceof List<?> list ? list : List.of();
    }

    Map<String, String> texts() {
        Map<String, String> texts = new TreeMap<>();
        fields.forEach((key, value) -> texts.put(key.toString(), Objects.toString(value, "")));
        return texts;
    }
}
