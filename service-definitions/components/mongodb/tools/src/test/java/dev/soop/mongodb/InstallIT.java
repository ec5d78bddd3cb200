package dev.soop.mongodb;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The real apt and curl, on a signed mirror and an archive in a folder, which hold the rig's mongod. */
class InstallIT {
    @TempDir
    static Path sources;

    @TempDir
    Path dir;

    private ComponentNode node;

    @BeforeAll
    static void makeSources() throws IOException {
        Path script = Path.of(
                System.getProperty("soop.checkout"),
                "service-definitions/components/mongodb/tools/src/test/resources/make-sources.sh");
        Process process = new ProcessBuilder(
                        "sh", script.toString(), Database.mongod().toString())
                .directory(sources.toFile())
                .redirectErrorStream(true)
                .start();
        String said = new String(process.getInputStream().readAllBytes(), UTF_8);
        int status = process.onExit().join().exitValue();
        org.junit.jupiter.api.Assumptions.assumeFalse(status == 77 && System.getenv("CI") == null, said);
        assertThat(status).as(said).isZero();
    }

    @BeforeEach
    void createNode() throws IOException {
        node = node("first");
    }

    private ComponentNode node(String release) throws IOException {
        ComponentNode made = new ComponentNode(dir, release);
        made.env.put("PATH", "/usr/bin:/bin");
        made.env.put("OS_RELEASE", sources.resolve("debian").toString());
        made.env.put("MONGODB_MIRROR", sources.resolve("mirror").toUri().toString());
        made.env.put(
                "MONGODB_SIGNING_KEY",
                Files.readString(sources.resolve("fingerprint")).strip());
        return made;
    }

    @Test
    void aSignedPackageIsUnpackedRunsAndServesTheNextReleaseToo() throws IOException {
        node.install();
        try (ComponentNode running = node) {
            assertThat(running.start().info().command())
                    .contains(node.installed().toRealPath().toString());
        }

        ComponentNode next = node("second");
        next.install();
        assertThat(Files.isSameFile(next.installed(), node.installed())).isTrue();
    }

    @Test
    void anArchiveIsUnpackedOnlyIfItHasItsChecksum() throws IOException {
        node.env.putAll(Map.of(
                "MONGODB_MIRROR",
                "",
                "MONGODB_ARCHIVE",
                sources.resolve("mongodb.tgz").toUri().toString()));
        assertThat(node.refusal("install")).contains("needs its checksum");
        node.env.put("MONGODB_ARCHIVE_SHA256", "0".repeat(64));
        assertThat(node.refusal("install")).contains("Nothing was installed");
        assertThat(node.installed()).doesNotExist();

        node.env.put(
                "MONGODB_ARCHIVE_SHA256",
                Files.readString(sources.resolve("checksum")).strip());
        node.install();

        assertThat(Files.mismatch(node.installed(), Database.mongod())).isEqualTo(-1);
    }

    @ParameterizedTest
    @CsvSource({
        // The vendor's key, which did not sign this mirror.
        "MONGODB_SIGNING_KEY, '', signed by 4B0752C1",
        "MONGODB_SIGNING_KEY, 1234, set mongodbSigningKey",
        "MONGODB_MIRROR, URL/unsigned, that is signed",
        "MONGODB_MIRROR, URL/altered, Hash Sum mismatch",
        "MONGODB_MIRROR, URL/none, cannot download server-8.0.asc",
        "MONGODB_MIRROR, /srv/mirror, 'must be an http, https or file URL'",
        "MONGODB_VERSION, 8.0.99, has no mongodb-org-server 8.0.99",
        "MONGODB_VERSION, latest, must look like 8.0",
        "MONGODB_ARCHIVE, URL/mongodb.tgz, not both",
        "OS_RELEASE, /none, no packages for this system"
    })
    void whatCannotBeTrustedOrFoundIsRefused(String variable, String value, String message) throws IOException {
        node.env.put(variable, value.replace("URL/", sources.toUri().toString()));

        assertThat(node.refusal("install")).contains(message);
        assertThat(node.installed()).doesNotExist();
    }
}
