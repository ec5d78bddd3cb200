package dev.soop.command.image;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.base.Caller;
import dev.soop.e2e.Doc;
import dev.soop.e2e.Programs;
import dev.soop.e2e.Sandbox;
import dev.soop.vm.ImageHardware;
import dev.soop.vm.ImageStore;
import dev.soop.vm.media.Volume;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ImageStoreCommandsTest {
    @RegisterExtension
    final Sandbox soop = new Sandbox();

    private Programs programs;

    @BeforeEach
    void makeDisk() {
        programs = new Programs(soop.workspace());
        programs.disk("a:disk.raw", 1);
        programs.out("qemu-img", "convert", "-f", "raw", "-O", "qcow2", "./a:disk.raw", "disk.qcow2");
    }

    @Test
    void disksAreImportedOnceListedAndRemovedWithoutAWorkspace() {
        assertThat(soop.run("image", "list").ok().err()).contains("has no images");
        Doc first = soop.json("image", "import", "base", "a:disk.raw", "--os-type", "Debian_64", "--cpus", "3");
        assertThat(first.all("image.files.*.kind")).containsExactly("qcow2", "ova", "box");
        assertThat(soop.run("image", "import", "base", "a:disk.raw").ok().out())
                .contains("base@1 is this disk already");

        programs.out("qemu-img", "convert", "-O", "vmdk", "disk.qcow2", "disk.vmdk");
        for (String disk : List.of("disk.qcow2", "disk.vmdk")) {
            String stored = soop.json("image", "import", "base", disk, "--only", "qcow2")
                    .text("image.files.*.path");
            programs.out("qemu-img", "compare", stored, "disk.qcow2");
        }
        assertThat(ImageStore.of(new Caller(soop.variables, soop.workspace()))
                        .get("base@3")
                        .hardware())
                .isEqualTo(new ImageHardware("Debian_64", 3, 1024));
        assertThat(soop.run("image", "list", "base@1").ok().out())
                .contains("base-1.ova")
                .doesNotContain("base@2");
        assertThat(soop.run("image", "list", "other").exits(2).err()).contains("It has base.");

        assertThat(soop.run("image", "remove", "base").exits(2).err()).contains("base@1, base@2, base@3", "--yes");
        assertThat(soop.json("image", "remove", "base@2").all("removed.*")).containsExactly("base@2");
        assertThat(soop.json("image", "list").all("images.*.version")).containsExactly(1, 3);

        soop.write("environments/here.yaml", "provider: local");
        soop.write("domains/.keep", "");
        assertThat(soop.run("image", "upload", "base").exits(2).err()).contains("--env");
        assertThat(soop.run("image", "upload", "base", "--env", "here").exits(2).err())
                .contains("only to openstack");
    }

    @Test
    void whatIsNotAWholeDiskIsRefusedAndLeavesNoImage() throws IOException {
        Path here = soop.workspace();
        Files.write(here.resolve("cut.qcow2"), Arrays.copyOf(Files.readAllBytes(here.resolve("disk.qcow2")), 400_000));
        programs.out("qemu-img", "create", "-f", "qcow2", "-F", "qcow2", "-b", "disk.qcow2", "overlay.qcow2");
        programs.out("gzip", "-k", "disk.qcow2");
        programs.out("tar", "cf", "plain.tar", "cut.qcow2");
        programs.out(
                "qemu-img", "convert", "-O", "vmdk", "-o", "subformat=streamOptimized", "disk.qcow2", "whole.vmdk");
        Files.write(here.resolve("cut.vmdk"), Arrays.copyOf(Files.readAllBytes(here.resolve("whole.vmdk")), 200_192));
        Volume.iso(here.resolve("installer.iso"), "CD", Map.of());
        soop.write("page.qcow2", "<html>404</html>");
        soop.write("empty.raw", "");

        Map.of(
                        "cut.qcow2", "cut short",
                        "cut.vmdk", "cut short",
                        "overlay.qcow2", "in another file",
                        "disk.qcow2.gz", "packed with gzip",
                        "plain.tar", "0 VMDK disks",
                        "installer.iso", "is a CD",
                        "page.qcow2", "is not a whole",
                        "empty.raw", "is not a whole",
                        "absent.raw", "does not exist",
                        ".", "is not a file")
                .forEach((file, reason) -> assertThat(soop.run("image", "import", "base", file)
                                .exits(2)
                                .err())
                        .contains(reason));
        assertThat(soop.run("image", "import", "base", "disk.qcow2", "--only", "qcow")
                        .exits(2)
                        .err())
                .contains("qcow2");
        soop.run("image", "import", "base", "disk.qcow2", "--cpus", "0").exits(2);
        soop.run("image", "import", "base", "disk.qcow2", "--os-type", "<x>").exits(2);
        assertThat(soop.json("image", "list").all("images.*")).isEmpty();
    }
}
