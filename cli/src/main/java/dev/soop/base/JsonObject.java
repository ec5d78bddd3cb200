package dev.soop.base;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.apiguardian.api.API;

/** An object of a JSON reply. A field that is absent or null reads as empty. */
@API(status = API.Status.INTERNAL)
public record JsonObject(Map<?, ?> fields) {
    public static JsonObject parse(String text) throws IOException {
        return new JsonObject(Json.readObject(text));
    }

    public String id() {
        return text("id");
    }

    public String text(String key) {
        return Objects.toString(fields.get(key), "");
    }

    public boolean has(String key) {
        return fields.containsKey(key);
    }

    public boolean is(String key, String... values) {
        return List.of(values).contains(text(key));
    }

    public JsonObject child(String key) {
        return new JsonObject(fields.get(key) instanceof Map<?, ?> map ? map : Map.of());
    }

    public List<JsonObject> children(String key) {
        return values(key).stream()
                .filter(Map.class::isInstance)
                .map(map -> new JsonObject((Map<?, ?>) map))
                .toList();
    }

    public List<?> values(String key) {
        return fields.get(key) instanceof List<?> list ? list : List.of();
    }

    public Map<String, String> texts() {
        Map<String, String> texts = new TreeMap<>();
        fields.forEach((key, value) -> texts.put(key.toString(), Objects.toString(value, "")));
        return texts;
    }
}
