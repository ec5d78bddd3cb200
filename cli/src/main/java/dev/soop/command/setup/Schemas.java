package dev.soop.command.setup;

import static java.util.Objects.requireNonNull;

import dev.soop.base.Io;
import dev.soop.base.Json;
import dev.soop.deploy.Selection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.constructor.SafeConstructor;

/** The JSON Schemas of soop's files. They have one source, in which YAML's anchors share what they have in common. */
final class Schemas {
    static final List<String> KINDS = List.of("service", "component", "domain", "environment", "image");

    private final Map<String, Map<String, Object>> source;

    Schemas() {
        LoaderOptions options = new LoaderOptions();
        options.setMaxAliasesForCollections(1000);
        source = new Yaml(new SafeConstructor(options)).load(Io.resource(Schemas.class, "schemas.yaml"));
    }

    /** Its path in a workspace, and in soop's own sources. */
    static String path(String kind) {
        return "schemas/" + kind + ".schema.json";
    }

    Map<String, Object> of(String kind) {
        Selection.requireAmong(kind, KINDS, "there is no schema");
        Map<String, Object> schema = new LinkedHashMap<>();
        // The newest draft that all editors understand.
        schema.put("$schema", "http://json-schema.org/draft-07/schema#");
        schema.put("title", "soop " + kind);
        schema.putAll(requireNonNull(source.get(kind)));
        return schema;
    }

    String text(String kind) {
        return Json.pretty(of(kind)) + "\n";
    }
}
