package dev.soop.compatibility;

import static dev.soop.e2e.Sandbox.unchecked;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.base.Folders;
import dev.soop.base.Json;
import dev.soop.e2e.Programs;
import dev.soop.e2e.Rigs;
import dev.soop.e2e.Sandbox;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** What one release stored, as .ci/write-fixtures recorded it. */
public record Fixtures(Path folder) {
    /** For {@code @MethodSource}. */
    public static final String OF_EVERY_RELEASE = "dev.soop.compatibility.Fixtures#all";

    /** The domain that they are of. Its one node runs the service notes. */
    public static final String DOMAIN = "kept";

    public static final String NODE = "kept-notes-app-1";

    public static List<Fixtures> all() {
        return unchecked(() -> Folders.list(Rigs.checkout().resolve("cli/src/test/fixtures"))).stream()
                .map(Fixtures::new)
                .toList();
    }

    /** The empty folder that .ci/write-fixtures has made. */
    public static Fixtures draft() {
        String folder = System.getenv("SOOP_FIXTURE_DRAFT");
        assertThat(folder).as("a folder from .ci/write-fixtures").isNotNull();
        return new Fixtures(Path.of(folder));
    }

    /** Defines the domain, with no service definition. */
    public static void useDomain(Sandbox soop, String environment, String keys) {
        soop.write("environments/" + environment + ".yaml", keys);
        soop.write("domains/" + DOMAIN + ".yaml", "{environment: " + environment + ", services: {notes: {}}}");
    }

    /** Defines the service. It knows no path or address, so its node works wherever it is unpacked. */
    public static void useNotes(Sandbox soop) {
        Sandbox.copy(Rigs.checkout().resolve("cli/src/test/resources/workspaces/notes"), soop.workspace());
    }

    public Path path(String name) {
        return folder.resolve(name);
    }

    public String read(String name) {
        return unchecked(() -> Files.readString(path(name)));
    }

    /** The labels or tags that a JSON file holds under a key. */
    public Map<String, String> labels(String name, String key) {
        Map<String, String> labels = new TreeMap<>();
        ((Map<?, ?>) unchecked(() -> Json.readObject(read(name))).get(key))
                .forEach((label, value) -> labels.put((String) label, (String) value));
        return labels;
    }

    public void write(String name, String text) {
        unchecked(() -> Files.writeString(path(name), text));
    }

    public void keep(String name, Path file) {
        unchecked(() -> Files.copy(file, path(name)));
    }

    /** A tar keeps the links, modes and empty folders that git would lose. */
    void pack(String name, Sandbox soop, Path from) {
        new Programs(soop.folder())
                .out(
                        "tar",
                        "-czf",
                        path(name),
                        "--sort=name",
                        "--owner=0",
                        "--group=0",
                        "--numeric-owner",
                        "-C",
                        from,
                        ".");
    }

    void unpack(String name, Sandbox soop, Path to) {
        unchecked(() -> Files.createDirectories(to));
        new Programs(soop.folder()).out("tar", "-xzpf", path(name), "--no-same-owner", "-C", to);
    }

    @Override
    public String toString() {
        return folder.getFileName().toString();
    }
}
