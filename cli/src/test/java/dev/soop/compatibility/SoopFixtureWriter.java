package dev.soop.compatibility;

import static dev.soop.compatibility.Fixtures.DOMAIN;
import static dev.soop.e2e.DockerEnvironment.docker;

import dev.soop.base.Json;
import dev.soop.e2e.DockerEnvironment;
import dev.soop.e2e.Sandbox;
import dev.soop.e2e.VmRig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Has the released build write what {@link StoredFormatsIT} opens. Only .ci/write-fixtures runs it. */
class SoopFixtureWriter {
    @RegisterExtension
    final DockerEnvironment engine = new DockerEnvironment();

    @RegisterExtension
    final Sandbox soop = new Sandbox();

    private final Build released = Build.released();
    private final Fixtures fixtures = Fixtures.draft();

    @Test
    void artifactIsPackaged() {
        Fixtures.useNotes(soop);
        Fixtures.useDomain(soop, "local", "provider: local");

        released.json(soop, "package", "notes", "--output", fixtures.folder().toString());
    }

    @Test
    void nodeIsDeployedSavedAndUpgraded() throws IOException {
        Fixtures.useNotes(soop);
        Fixtures.useDomain(soop, "local", "provider: local");
        soop.willDeploy(DOMAIN);
        Path node = soop.node(DOMAIN, "notes-app-1");

        released.json(soop, "deploy", DOMAIN);
        Files.writeString(node.resolve("data/app/note"), "before the snapshot");
        released.json(soop, "snapshot", DOMAIN, "first");
        Files.writeString(node.resolve("data/app/note"), "after the snapshot");
        soop.edit("service-definitions/notes/service.yaml", "version: 1.0.0", "version: 1.1.0");
        released.json(soop, "deploy", DOMAIN, "--set", "notes.greeting=grüß dich");

        fixtures.pack("node.tar.gz", soop, node);
        fixtures.write(
                "node-token.txt",
                released.run(soop, "config", DOMAIN, "notes.token", "--reveal")
                        .ok()
                        .out());
    }

    @Test
    void containerIsProvisioned() throws IOException {
        Fixtures.useNotes(soop);
        Fixtures.useDomain(soop, engine.name, "{provider: docker, pull: never, image: " + DockerEnvironment.BARE + "}");

        released.json(soop, "provision", DOMAIN);

        Map<String, Object> labels = new TreeMap<>(Map.of(
                "container",
                        inspect("{{json .Config.Labels}}", engine.containers().get(0)),
                "network", inspect("{{json .Labels}}", engine.networks().get(0))));
        fixtures.write("docker-labels.json", Json.pretty(labels) + "\n");
    }

    @Test
    void imageIsImported() {
        Path disk = VmRig.diskThatSays("kept", soop.folder().resolve("tiny.raw"));

        released.json(
                soop, "image", "import", "tiny", disk.toString(), "--cpus=2", "--memory=640", "--os-type=Debian_64");

        fixtures.pack("image.tar.gz", soop, soop.home().resolve("images/tiny/1"));
    }

    /** Without the labels that come from the image. */
    private static Map<String, Object> inspect(String format, String id) throws IOException {
        Map<String, Object> labels = new TreeMap<>(Json.readObject(docker("inspect", "--format", format, id)));
        labels.keySet().removeIf(key -> !key.startsWith("dev.soop."));
        return labels;
    }
}
