package dev.soop.e2e;

import static dev.soop.compatibility.Fixtures.DOMAIN;

import dev.soop.compatibility.Build;
import dev.soop.compatibility.Fixtures;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Records the files that the released build keeps beside a VM's disk. Only .ci/write-fixtures runs it. */
class QemuFixtureWriter {
    @RegisterExtension
    final Sandbox soop = new Sandbox();

    @RegisterExtension
    final VmRig vms = new VmRig(soop);

    @Test
    void vmIsBootedAndSaved() {
        Build released = Build.released();
        Fixtures fixtures = Fixtures.draft();
        vms.use(VmRig.debian(), "320m", "20m");
        Fixtures.useNotes(soop);
        Fixtures.useDomain(soop, "qemu", soop.read("environments/qemu.yaml"));
        soop.willDeploy(DOMAIN);

        released.json(soop, "deploy", DOMAIN);
        released.json(soop, "snapshot", DOMAIN, "first", "--live");

        Path vm = soop.home().resolve("vms/qemu/qemu").resolve(DOMAIN).resolve(Fixtures.NODE);
        fixtures.keep("qemu-label.json", vm.resolve("label.json"));
        fixtures.keep("qemu-hardware.json", vm.resolve("hardware.json"));
    }
}
