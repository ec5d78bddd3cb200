package dev.soop.command.setup;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.base.Json;
import dev.soop.definition.Overrides;
import dev.soop.definition.Position;
import dev.soop.definition.Problem;
import dev.soop.definition.Problems;
import dev.soop.definition.TestWorkspace;
import dev.soop.definition.Workspace;
import dev.soop.e2e.Doc;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The readers are asked what they know: each answers an unknown key with a list of the known ones. */
class SchemaTest {
    private static final String STRANGER = "qqqqqqqqqqqqqqqqqqqq";
    private static final Map<String, String> FILES = Map.of(
            "service", "service-definitions/shop/service.yaml",
            "component", "service-definitions/components/part/component.yaml",
            "domain", "domains/dev.yaml",
            "environment", "environments/other.yaml",
            "image", "base-images/base/image.yaml");

    private final Schemas schemas = new Schemas();
    private final Set<String> differences = new TreeSet<>();
    private TestWorkspace files;
    private String kind;
    private int maps;

    @BeforeEach
    void workspace(@TempDir Path folder) {
        files = new TestWorkspace(folder);
    }

    @ParameterizedTest
    @ValueSource(strings = {"service", "component", "domain", "image"})
    void schemaHasTheKeysOfItsReader(String which) {
        kind = which;
        compare(schemas.of(kind), "", value -> value);
        assertThat(differences).as("change schemas.yaml").isEmpty();
        assertThat(maps).isGreaterThan(3);
    }

    @Test
    void environmentSchemaHasEachProviderWithItsKeys() {
        kind = "environment";
        Doc schema = new Doc(schemas.of(kind));
        List<Object> providers = schema.all("allOf.*.if.properties.provider.const");
        assertThat(providers)
                .containsExactlyInAnyOrderElementsOf(known(read(Map.of("provider", STRANGER))))
                .isEqualTo(schema.all("properties.provider.enum.*"));
        for (int i = 0; i < providers.size(); i++) {
            Object provider = providers.get(i);
            compare(
                    map(schema.one("allOf." + i + ".then")),
                    provider.toString(),
                    value -> with(value, "provider", provider));
        }
        assertThat(differences).as("change schemas.yaml").isEmpty();
    }

    @Test
    void comparisonNoticesAKeyTooFewAKeyTooManyAndAMissingMap() {
        kind = "image";
        Map<String, Object> keys = new HashMap<>(map(schemas.of(kind).get("properties")));
        keys.put("colour", keys.remove("cpus"));
        keys.put("iso", Map.of("description", "Text."));
        compare(with(schemas.of(kind), "properties", keys), "", value -> value);
        assertThat(differences)
                .containsExactly(
                        "only the reader knows .cpus",
                        "only the reader knows .iso.checksum",
                        "only the reader knows .iso.from",
                        "only the schema knows .colour");
    }

    /** @param place makes the whole document from the value at this path */
    private void compare(Map<String, Object> schema, String path, UnaryOperator<Object> place) {
        if (schema.get("anyOf") instanceof List<?> forms) {
            compare(map(forms.get(0)), path, value -> place.apply(List.of(value)));
            return;
        } else if (schema.get("additionalProperties") instanceof Map<?, ?> each) {
            compare(map(each), path + ".*", value -> place.apply(Map.of("any", value)));
            return;
        }
        Map<String, Object> keys = map(schema.getOrDefault("properties", Map.of()));
        Map<String, Object> probe = new HashMap<>(Map.of(STRANGER, "x"));
        keys.keySet().forEach(key -> probe.put(key, "x"));
        String said = read(place.apply(probe));
        List<String> known = known(said);
        known.stream()
                .filter(key -> !keys.containsKey(key))
                .forEach(key -> differences.add("only the reader knows " + path + "." + key));
        maps += keys.isEmpty() ? 0 : 1;
        keys.forEach((key, child) -> {
            if (known.isEmpty() || said.contains("unknown key \"" + key + "\"")) {
                differences.add("only the schema knows " + path + "." + key);
            }
            assertThat(map(child)).as(path + "." + key).containsKey("description");
            // Clean-up requests are read only beside steps.
            Map<String, Object> beside = key.equals("cleanup") ? Map.of("steps", Map.of("http", "/")) : Map.of();
            compare(map(child), path + "." + key, value -> place.apply(with(beside, key, value)));
        });
    }

    private static List<String> known(String said) {
        Matcher list = Pattern.compile(STRANGER + "\"\\. Known: (.*)\\.").matcher(said);
        return list.find() ? List.of(list.group(1).split(", ")) : List.of();
    }

    private String read(Object document) {
        Workspace workspace = files.write(FILES.get(kind), Json.line(document)).open();
        Problems problems = new Problems();
        switch (kind) {
            case "service" -> workspace.service("shop").orElseThrow().read(problems);
            case "component" -> workspace.checkSharedComponent("part", problems);
            case "domain" -> workspace.domain("dev", Overrides.NONE, problems);
            case "environment" -> workspace.environment("other", Position.of("test"), problems);
            default -> workspace.image("base", null, problems);
        }
        return problems.list().stream().map(Problem::message).collect(joining("\n"));
    }

    private static Map<String, Object> with(Object base, String key, Object value) {
        Map<String, Object> copy = new HashMap<>(map(base));
        copy.put(key, value);
        return copy;
    }

    @SuppressWarnings("unchecked")
    private static Map<String, Object> map(Object value) {
        return (Map<String, Object>) value;
    }
}
