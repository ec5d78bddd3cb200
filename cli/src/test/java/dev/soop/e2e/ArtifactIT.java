package dev.soop.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ArtifactIT {
    @RegisterExtension
    final Sandbox soop = new Sandbox();

    @BeforeEach
    void useShop() {
        soop.useShop();
    }

    @Test
    void pinnedVersionsDeployUpAndDownWithTheirSourcesDeleted() {
        soop.version("1.9.0");
        String digest = soop.json("publish", "shop").text("digest");
        assertThat(soop.json("publish", "shop").one("changed")).isEqualTo(false);
        soop.write("service-definitions/shop/page.txt", "{{config.greeting}} again from {{service.version}}");
        assertThat(soop.run("publish", "shop").exits(2).err()).contains("1.9.0");
        soop.version("1.10.0");
        soop.demo("{version: 1.10.0}");
        soop.run("plan", "demo").ok();
        assertThat(soop.json("versions", "shop").all("versions.*")).containsExactly("1.9.0");
        soop.run("deploy", "demo").ok();
        assertThat(soop.run("versions", "shop").out()).isEqualTo("1.9.0\n1.10.0\n");
        Sandbox.delete(soop.workspace().resolve("service-definitions"));

        Doc older = soop.json("deploy", "demo", "shop@1.9.0");

        assertThat(older.text("services.0.version")).isEqualTo("1.9.0");
        assertThat(older.text("services.0.digest")).isEqualTo(digest);
        assertThat(Web.get(older.url())).isEqualTo("hello from 1.9.0\n");
        assertThat(Web.get(soop.json("deploy", "demo").url())).isEqualTo("hello again from 1.10.0");
    }

    @Test
    void packagedFileIsReproducibleAndCanBePublished() {
        Path first = Path.of(soop.json("package", "shop", "--output", "a").text("file"));
        Path second = Path.of(soop.json("package", "shop", "--output", "b").text("file"));
        assertThat(first).hasFileName("shop-1.0.0.soop").hasSameBinaryContentAs(second);
        assertThat(Path.of(soop.json("publish", "a/shop-1.0.0.soop").text("file")))
                .hasSameBinaryContentAs(first);
    }

    @Test
    void damagedArtifactIsRefusedBeforeAnyNodeIsMade() throws IOException {
        Path stored = Path.of(soop.json("publish", "shop").text("file"));
        String bytes = Files.readString(stored, StandardCharsets.ISO_8859_1);
        Files.delete(stored);
        Files.writeString(stored, bytes.replace("flux capacitor", "flux-capacitor"), StandardCharsets.ISO_8859_1);

        assertThat(soop.run("deploy", "demo", "shop@1.0.0").exits(2).err()).contains("app.py");

        assertThat(soop.home().resolve("nodes")).doesNotExist();
    }

    @Test
    void oddFileNamesArriveAndAreReusedByTheNextRelease() throws IOException {
        List<String> names =
                List.of("-rf", "it's é [x]*.txt", " lead and trail ", "$(id)", "deep/".repeat(30) + "n".repeat(120));
        names.forEach(name -> soop.write("service-definitions/shop/static/" + name, name));
        soop.write("service-definitions/shop/static/big", "x".repeat(100_000));
        soop.edit(Sandbox.SHOP, "files: [app.py]", "files: [app.py, static]");
        soop.hooks("{install: 'echo changed by the hook >> static/-rf'}");
        soop.run("deploy", "demo").ok();
        soop.version("2.0.0");
        Path sources = soop.workspace().resolve("service-definitions/shop/static");
        Files.move(sources.resolve("big"), sources.resolve("moved"));

        soop.run("deploy", "demo").ok();

        Path files = soop.node("demo", "shop-web-1").resolve("current/web/files/static");
        names.stream().skip(1).forEach(name -> assertThat(files.resolve(name)).hasContent(name));
        assertThat(files.resolve("-rf")).hasContent("-rfchanged by the hook\n");
        assertThat(files.resolve("moved")).hasSize(100_000);
        assertThat(files.resolve("big")).doesNotExist();
        soop.run("status", "demo", "--check").ok();
    }

    @Test
    void gigabyteArtifactDeploysWithinASmallHeap() throws IOException {
        try (RandomAccessFile big = new RandomAccessFile(
                soop.workspace().resolve("service-definitions/shop/big.bin").toFile(), "rw")) {
            big.setLength(1L << 30);
        }
        soop.edit(Sandbox.SHOP, "files: [app.py]\n    ports: {api", "files: [app.py, big.bin]\n    ports: {api");
        soop.demo("{version: 1.0.0}");
        // The optimising compiler hashes several times faster; the heap stays as small.
        soop.variables.put("_JAVA_OPTIONS", "-XX:TieredStopAtLevel=4");
        soop.spawn("publish", "shop").result().ok();
        Sandbox.delete(soop.workspace().resolve("service-definitions"));

        soop.spawn("deploy", "demo").result().ok();

        assertThat(soop.node("demo", "shop-db-1").resolve("current/store/files/big.bin"))
                .hasSize(1L << 30);
    }
}
