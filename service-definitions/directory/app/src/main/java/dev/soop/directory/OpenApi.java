package dev.soop.directory;

import static java.util.Objects.requireNonNull;

import io.javalin.http.Context;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Serves openapi.json, with the scratch twin of each route that it describes. */
final class OpenApi {
    private OpenApi() {}

    static void serve(Context http) {
        Map<String, Object> document = copy(requireNonNull(Json.parse(Assets.read("openapi.json"))));
        Map<String, Object> paths = copy(requireNonNull(document.get("paths")));
        copy(paths).forEach((path, item) -> {
            if (path.startsWith(Routes.LIVE)) {
                paths.put(Routes.SCRATCH + "/startups" + path.substring(Routes.LIVE.length()), scratchPath(item));
            }
        });
        document.put("paths", paths);
        new Exchange(http).answer(200, document);
    }

    private static Map<String, Object> scratchPath(Object live) {
        Map<String, Object> item = copy(live);
        List<Object> parameters = new ArrayList<>(List.of(Map.of("$ref", "#/components/parameters/scratch")));
        if (item.remove("parameters") instanceof List<?> others) {
            parameters.addAll(others);
        }
        item.replaceAll((method, operation) -> scratchOperation(operation));
        item.put("parameters", parameters);
        return item;
    }

    private static Map<String, Object> scratchOperation(Object live) {
        Map<String, Object> operation = copy(live);
        Map<String, Object> responses = copy(requireNonNull(operation.get("responses")));
        responses.putIfAbsent("401", Map.of("$ref", "#/components/responses/Unauthorized"));
        responses.putIfAbsent("422", Map.of("$ref", "#/components/responses/Invalid"));
        operation.put("responses", responses);
        operation.put("operationId", operation.get("operationId") + "InScratch");
        operation.put("tags", List.of("scratch"));
        operation.put("security", List.of(Map.of("adminToken", List.of())));
        return operation;
    }

    private static Map<String, Object> copy(Object object) {
        Map<String, Object> copy = new LinkedHashMap<>();
        ((Map<?, ?>) object).forEach((key, value) -> copy.put(key.toString(), value));
        return copy;
    }
}
