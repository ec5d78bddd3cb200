package dev.soop.image;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.base.Caller;
import dev.soop.base.Redactor;
import dev.soop.definition.ImageDefinition;
import dev.soop.definition.Placeholders;
import dev.soop.definition.Problems;
import dev.soop.definition.Workspace;
import dev.soop.e2e.Result;
import dev.soop.e2e.Rigs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The answer files in base-images/, filled in as a build does, before their installers' own parsers. */
class ShippedImagesIT {
    @TempDir
    Path folder;

    @Test
    void pykickstartAcceptsTheKickstartFile() throws IOException {
        Path rigs = Path.of(
                System.getenv().getOrDefault("SOOP_RIGS", System.getProperty("user.home") + "/.cache/soop-rigs"));
        Path validator = rigs.resolve("pykickstart/bin/ksvalidator");
        Rigs.require(Files.isExecutable(validator), "pykickstart (.ci/rigs/installers.sh)");
        String answers = filled("rocky-9");

        check("\"$2\" -v RHEL9 \"$1\"", answers, validator).ok();
        check("\"$2\" -v RHEL9 \"$1\"", answers.replace("zerombr", "zerombr --all"), validator)
                .exits(1);
    }

    @Test
    void debconfAcceptsThePreseedFile() throws IOException {
        Path validator = Rigs.program("debconf-set-selections");
        String answers = filled("debian-12");

        // It only warns of some mistakes.
        assertThat(check("\"$2\" -c \"$1\"", answers, validator).ok().out()).isEmpty();
        assertThat(check("\"$2\" -c \"$1\"", answers.replace(" boolean ", " bolean "), validator)
                        .out())
                .contains("bolean");
    }

    private Result check(String command, String answers, Path validator) throws IOException {
        return ImageTools.sh(command, Files.writeString(folder.resolve("answers"), answers), validator);
    }

    private static String filled(String name) {
        Caller caller = new Caller(Map.of(), Rigs.checkout());
        Problems problems = new Problems();
        ImageDefinition image = Workspace.find(caller, Rigs.checkout())
                .image(name, null, problems)
                .orElseThrow();
        problems.throwIfAny();
        Map<String, String> values = new HashMap<>(Variables.resolve(image, List.of(), caller, new Redactor()));
        values.putAll(BuildCredentials.generate().variables());
        String answers = Placeholders.fill(image.answers().template(), values);
        assertThat(answers).doesNotContain("${");
        return answers;
    }
}
