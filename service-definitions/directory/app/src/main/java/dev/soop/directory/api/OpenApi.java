package dev.soop.directory.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.javalin.http.Context;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.commons.io.IOUtils;
import org.bson.Document;

/** Serves openapi.json, with the scratch twin of each route that it describes. */
final class OpenApi {
    private OpenApi() {}

    static void serve(Context http) throws IOException {
        String json = IOUtils.resourceToString("/dev/soop/directory/openapi.json", UTF_8);
        Document document = Document.parse(json);
        Document.parse(json).get("paths", Document.class).forEach((path, item) -> {
            if (path.startsWith(ApiRoutes.LIVE)) {
                String twin = ApiRoutes.SCRATCH + "/startups" + path.substring(ApiRoutes.LIVE.length());
                document.get("paths", Document.class).put(twin, toScratchPath((Document) item));
            }
        });
        new ApiRequest(http).answer(200, document);
    }

    private static Document toScratchPath(Document item) {
        List<Object> parameters = new ArrayList<>(List.of(Map.of("$ref", "#/components/parameters/scratch")));
        if (item.remove("parameters") instanceof List<?> others) {
            parameters.addAll(others);
        }
        item.values().forEach(operation -> toScratchOperation((Document) operation));
        return item.append("parameters", parameters);
    }

    private static void toScratchOperation(Document operation) {
        Document responses = operation.get("responses", Document.class);
        responses.putIfAbsent("401", Map.of("$ref", "#/components/responses/Unauthorized"));
        responses.putIfAbsent("422", Map.of("$ref", "#/components/responses/Invalid"));
        operation.put("operationId", operation.get("operationId") + "InScratch");
        operation.put("tags", List.of("scratch"));
        operation.put("security", List.of(Map.of("adminToken", List.of())));
    }
}
