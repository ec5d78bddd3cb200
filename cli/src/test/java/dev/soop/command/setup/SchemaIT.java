package dev.soop.command.setup;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.command.Shell;
import dev.soop.e2e.Programs;
import dev.soop.e2e.Rigs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The schemas as files, before a validator that shares no code with soop. */
class SchemaIT {
    private static final String VALIDATE = """
            import glob, json, os, sys, jsonschema, yaml
            os.chdir(sys.argv[1])
            for kind, pattern in dict(service="service-definitions/*/service.yaml", domain="domains/*.yaml",
                    component="service-definitions/components/*/component.yaml", environment="environments/*.yaml",
                    image="base-images/*/image.yaml").items():
                schema = json.load(open(f"schemas/{kind}.schema.json"))
                jsonschema.Draft7Validator.check_schema(schema)
                for file in sorted(glob.glob(pattern)):
                    errors = jsonschema.Draft7Validator(schema).iter_errors(yaml.safe_load(open(file)))
                    print(file, [error.message for error in errors] or "valid")
            """;

    @TempDir
    Path folder;

    @Test
    void committedSchemasAreWhatSoopPrints() {
        for (String kind : Schemas.KINDS) {
            assertThat(Rigs.checkout().resolve(Schemas.path(kind)))
                    .as("run: ./soop schema %s > %s", kind, Schemas.path(kind))
                    .hasContent(Shell.in(folder).soop("schema", kind).ok().out());
        }
        assertThat(Shell.in(folder).soop("schema", "domian").exits(2).err()).contains("Did you mean \"domain\"?");
    }

    @Test
    void everyShippedFileIsValid() {
        assertThat(validate(Rigs.checkout()))
                .allMatch(line -> line.endsWith(" valid"))
                .contains(
                        "base-images/rocky-9/image.yaml valid",
                        "service-definitions/components/mongodb/component.yaml valid");
    }

    @Test
    void filesOfInitAreValidAndMistakesAreNot() throws IOException {
        Shell.in(folder).soop("init").ok();
        Files.writeString(folder.resolve("domains/typo.yaml"), "environment: local\nservices: {hello: {verison: 1}}");
        Files.writeString(folder.resolve("environments/mixed.yaml"), "provider: local\nhosts: [a]");

        assertThat(validate(folder))
                .satisfiesExactly(
                        line -> assertThat(line).isEqualTo("service-definitions/hello/service.yaml valid"),
                        line -> assertThat(line).isEqualTo("domains/dev.yaml valid"),
                        line -> assertThat(line).contains("typo.yaml", "'verison'"),
                        line -> assertThat(line).isEqualTo("environments/local.yaml valid"),
                        line -> assertThat(line).contains("mixed.yaml", "'hosts'"));
    }

    private List<String> validate(Path workspace) {
        Rigs.require(
                Stream.of("jsonschema", "yaml")
                        .allMatch(name -> Files.exists(Path.of("/usr/lib/python3/dist-packages", name))),
                "the Python packages of .ci/rigs/first-steps.sh");
        return new Programs(folder)
                .out("/usr/bin/python3", "-c", VALIDATE, workspace)
                .lines()
                .toList();
    }
}
