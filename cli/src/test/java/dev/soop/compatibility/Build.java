package dev.soop.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.e2e.Doc;
import dev.soop.e2e.Result;
import dev.soop.e2e.Rigs;
import dev.soop.e2e.Sandbox;
import dev.soop.e2e.Spawned;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A tree of soop's sources that Maven has packaged: the release's, or today's. */
public record Build(Path root) {
    public static Build today() {
        return new Build(Rigs.checkout());
    }

    public static Build released() {
        String commit = Sandbox.unchecked(() -> Files.readString(Rigs.checkout().resolve(".ci/released-commit")))
                .strip();
        Path rigs = Path.of(System.getenv().getOrDefault("SOOP_RIGS", System.getenv("HOME") + "/.cache/soop-rigs"));
        Path root = rigs.resolve("released").resolve(commit);
        Rigs.require(Files.exists(root.resolve("ready")), "the released build of .ci/rigs/released.sh");
        return new Build(root);
    }

    String version() {
        return Pattern.compile("(?m)^  <version>(.+)</version>")
                .matcher(Sandbox.unchecked(() -> Files.readString(root.resolve("pom.xml"))))
                .results()
                .findFirst()
                .orElseThrow()
                .group(1);
    }

    Path soopJar() {
        return jar("cli/target/soop.jar");
    }

    Path directoryJar() {
        return jar("service-definitions/directory/app/target/directory.jar");
    }

    Path mongodbToolsJar() {
        return jar("service-definitions/components/mongodb/tools/target/mongodb-tools.jar");
    }

    /** Each module's own classes, all of them, which the shaded jars do not have. */
    List<Path> moduleJars() {
        return List.of(
                soopJar(),
                jar("service-definitions/directory/app/target/directory-classes.jar"),
                jar("service-definitions/components/mongodb/tools/target/mongodb-tools-" + version() + ".jar"));
    }

    /** Runs the build's launcher as the sandbox's user. */
    public Result run(Sandbox sandbox, String... args) {
        List<String> line = Stream.concat(Stream.of(root.resolve("soop").toString()), Stream.of(args))
                .toList();
        Path logs = sandbox.folder().resolve("run-" + UUID.randomUUID());
        return Spawned.start(line, sandbox.variables, sandbox.workspace(), logs).result();
    }

    /** Runs with --json, and expects success. */
    public Doc json(Sandbox sandbox, String... args) {
        return run(sandbox, Stream.concat(Stream.of("--json"), Stream.of(args)).toArray(String[]::new))
                .ok()
                .json();
    }

    private Path jar(String path) {
        assertThat(root.resolve(path)).as("what `mvn package` builds").isRegularFile();
        return root.resolve(path);
    }
}
