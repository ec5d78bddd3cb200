package dev.soop.compatibility;

import static dev.soop.compatibility.Fixtures.DOMAIN;
import static dev.soop.compatibility.Fixtures.NODE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.soop.artifact.Artifact;
import dev.soop.base.Caller;
import dev.soop.base.Folders;
import dev.soop.base.Json;
import dev.soop.base.Sha256;
import dev.soop.e2e.Doc;
import dev.soop.e2e.Programs;
import dev.soop.e2e.Rigs;
import dev.soop.e2e.Sandbox;
import dev.soop.e2e.VmRig;
import dev.soop.provider.vm.Label;
import dev.soop.vm.Hypervisor;
import dev.soop.vm.ImageHardware;
import dev.soop.vm.ImageKind;
import dev.soop.vm.ImageStore;
import dev.soop.vm.StoredImage;
import dev.soop.vm.qemu.QemuHypervisor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Today's soop opens what each release stored. */
@ParameterizedClass
@MethodSource(Fixtures.OF_EVERY_RELEASE)
class StoredFormatsIT {
    private static final String ARTIFACT = "notes-1.0.0.soop";

    @RegisterExtension
    final Sandbox soop = new Sandbox();

    @Parameter
    Fixtures fixtures;

    @Test
    void artifactIsPublishedAndDeployedWithoutItsSources() {
        Fixtures.useDomain(soop, "local", "provider: local");
        soop.edit("domains/kept.yaml", "notes: {}", "notes: {version: 1.0.0}");

        soop.json("publish", fixtures.path(ARTIFACT).toString());
        Doc deployed = soop.json("deploy", DOMAIN);

        assertThat(deployed.text("services.0.digest")).isEqualTo(digest());
        assertThat(deployed.all("smoke.*.passed")).containsExactly(true);
        assertThat(node().resolve("current/app/files/greeting.txt")).hasContent("hello from 1.0.0");
        assertThat(node().resolve("current/app/files/idle")).isExecutable();
    }

    @Test
    void sourcesOfTheArtifactStillGiveTheSameFile() throws IOException {
        Fixtures.useDomain(soop, "local", "provider: local");
        Path sources = Files.createDirectory(soop.workspace().resolve("service-definitions"));
        new Programs(sources).out("tar", "-xf", fixtures.path(ARTIFACT), "notes");

        soop.json("package", "notes", "--output", ".");

        assertThat(soop.workspace().resolve(ARTIFACT)).hasSameBinaryContentAs(fixtures.path(ARTIFACT));
    }

    @Test
    void outlinesHoldTheDefinitionOfEachKeptDeployment() throws IOException {
        unpackNode();
        List<Artifact> outlines = new ArrayList<>();
        for (Path outline : Folders.list(node().resolve("outlines"))) {
            outlines.add(Artifact.fromOutline(Files.readAllBytes(outline)));
        }

        assertThat(outlines).extracting(Artifact::fileName).containsExactlyInAnyOrder(ARTIFACT, "notes-1.1.0.soop");
        assertThat(outlines).extracting(Artifact::digest).contains(digest());
        assertThat(outlines.get(0).entries())
                .extracting(Artifact.Entry::path)
                .containsExactly("notes/greeting.txt", "notes/idle", "notes/service.yaml");
    }

    @Test
    void nodeTellsItsIdentityPortsHistoryOwnerAndSecret() throws IOException {
        unpackNode();
        Fixtures.useNotes(soop);

        Doc node = soop.run("status", DOMAIN, "--json").json().node(NODE);

        assertThat(node.text("role")).isEqualTo("app");
        assertThat(node.text("version")).startsWith("1.1.0+");
        assertThat(node.text("components.0.state")).isEqualTo("stopped");
        assertThat(node.text("components.0.release")).isEqualTo(linkedName("current/app"));
        assertThat(node.text("components.0.ports.http")).isEqualTo(linkedName("ports/app.http"));
        Doc history = soop.json("history", DOMAIN);
        assertThat(history.all("history.*.number")).containsExactly(2, 1);
        assertThat(history.all("history.*.user")).containsOnly("Ada.Lovelace");
        assertThat(history.text("history.1.digest")).isEqualTo(digest());
        assertThat(soop.json("domains").text("domains.0.owner")).isEqualTo("Ada.Lovelace");
        assertThat(soop.run("config", DOMAIN, "notes.token", "--reveal").ok().out())
                .isEqualTo(fixtures.read("node-token.txt"));
        assertThat(soop.run("logs", DOMAIN).ok().out()).contains("grüß dich from 1.1.0");
    }

    @Test
    void nodeRollsBackFromWhatItKeepsAlone() {
        unpackNode();

        Doc back = soop.json("rollback", DOMAIN);

        assertRunsTheFirstVersion(back);
        assertThat(node().resolve("data/app/note")).hasContent("after the snapshot");
    }

    @Test
    void snapshotIsListedAndRestored() {
        unpackNode();

        assertHasTheSnapshot(soop.json("snapshot", DOMAIN, "--list"));
        Doc restored = soop.json("restore", DOMAIN, "first", "--yes");

        assertRunsTheFirstVersion(restored);
        assertThat(node().resolve("data/app/note")).hasContent("before the snapshot");
    }

    @Test
    void storedImageIsListedAndItsFilesAreSound() {
        StoredImage image = unpackImage();

        Doc listed = soop.json("image", "list");

        assertThat(listed.all("images.*.name")).containsExactly("tiny");
        assertThat(listed.text("images.0.diskBytes")).isEqualTo("1048576");
        assertThat(listed.all("images.0.files.*.kind")).containsExactly("qcow2", "ova", "box");
        assertThat(image.hardware()).isEqualTo(new ImageHardware("Debian_64", 2, 640));
        assertThat(image.kinds())
                .allSatisfy(kind -> assertThat(image.file(kind)).isNotEmptyFile());
    }

    @Test
    void qemuVmIsFoundByItsLabelWithItsSnapshot() throws IOException {
        Rigs.program("qemu-system-x86_64");
        unpackVm();

        assertThat(soop.run("status", DOMAIN, "--json").json().node(NODE).text("state"))
                .isEqualTo("stopped");
        assertHasTheSnapshot(soop.json("snapshot", DOMAIN, "--list"));
        Label label = Json.read(Label.class, fixtures.read("qemu-label.json"));
        assertThat(label.phase()).isEqualTo(Label.Phase.READY);
        assertThat(label.image()).isEqualTo("rig@1");
        assertThat(label.login()).isEqualTo("soop-admin");
        assertThat(label.hostKey()).startsWith("ssh-ed25519 ");
        assertThat(label.forwards()).extracting(Hypervisor.Forward::guest).containsExactly(8080);
    }

    @Test
    void qemuVmBootsOnTheHardwareThatItWasMadeWith() throws IOException {
        Rigs.program("qemu-system-x86_64");
        Path vm = unpackVm();
        Files.copy(unpackImage().file(ImageKind.QCOW2), vm.resolve("disk.qcow2"));
        Files.write(vm.resolve("seed.iso"), new byte[2048]);
        Doc hardware = new Doc(Json.readObject(fixtures.read("qemu-hardware.json")));
        Hypervisor qemu = new QemuHypervisor(
                new Caller(Map.copyOf(soop.variables), soop.workspace()),
                vm.getParent().getParent());
        Hypervisor.Name name = new Hypervisor.Name(DOMAIN, NODE);
        try {
            qemu.start(name, List.of());

            await().atMost(Duration.ofMinutes(1))
                    .untilAsserted(() ->
                            assertThat(vm.resolve("console.log")).content().contains("kept"));
            assertThat(VmRig.processesBelow(vm))
                    .extracting(process -> Files.readString(Path.of("/proc/" + process.pid(), "cmdline"))
                            .replace('\0', ' '))
                    .anySatisfy(line -> assertThat(line)
                            .contains(" -smp 1 -m 320 ", ",restrict=on")
                            .contains("net=" + hardware.text("natNetwork"))
                            .contains("netdev=nat,mac=" + hardware.text("natMac"))
                            .contains("netdev=private,mac=" + hardware.text("privateMac")));
        } finally {
            qemu.destroy(name);
            qemu.cleanUp(DOMAIN);
        }
    }

    private void assertRunsTheFirstVersion(Doc status) {
        assertThat(status.text("services.0.digest")).isEqualTo(digest());
        assertThat(status.all("smoke.*.passed")).containsExactly(true);
        assertThat(node().resolve("current/app/files/greeting.txt")).hasContent("hello from 1.0.0");
        String token = fixtures.read("node-token.txt").strip();
        soop.run("exec", DOMAIN, "--", "test \"$TOKEN\" = '" + token + "'").ok();
    }

    private static void assertHasTheSnapshot(Doc list) {
        assertThat(list.all("snapshots.*.name")).containsExactly("first");
        assertThat(list.one("snapshots.0.complete")).isEqualTo(true);
        assertThat(list.all("snapshots.0.nodes.*")).containsExactly(NODE);
    }

    /** Worked out as the manual says, with no reader of soop's. */
    private String digest() {
        return "sha256:"
                + Sha256.of(new Programs(soop.folder()).out("tar", "-xOf", fixtures.path(ARTIFACT), "manifest"));
    }

    private Path node() {
        return soop.node(DOMAIN, "notes-app-1");
    }

    private String linkedName(String link) throws IOException {
        return Files.readSymbolicLink(node().resolve(link)).getFileName().toString();
    }

    private void unpackNode() {
        Fixtures.useDomain(soop, "local", "provider: local");
        fixtures.unpack("node.tar.gz", soop, node());
        soop.willDeploy(DOMAIN);
    }

    private StoredImage unpackImage() {
        fixtures.unpack("image.tar.gz", soop, soop.home().resolve("images/tiny/1"));
        return new ImageStore(soop.home().resolve("images")).get("tiny@1");
    }

    private Path unpackVm() throws IOException {
        Fixtures.useDomain(soop, "qemu", "{provider: qemu, image: rig}");
        Path vm = Files.createDirectories(
                soop.home().resolve("vms/qemu/qemu").resolve(DOMAIN).resolve(NODE));
        Files.copy(fixtures.path("qemu-label.json"), vm.resolve("label.json"));
        Files.copy(fixtures.path("qemu-hardware.json"), vm.resolve("hardware.json"));
        return vm;
    }
}
