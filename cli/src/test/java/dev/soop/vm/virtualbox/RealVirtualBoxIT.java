package dev.soop.vm.virtualbox;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.base.Caller;
import dev.soop.e2e.Rigs;
import dev.soop.e2e.Sandbox;
import java.io.IOException;
import java.nio.file.Files;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.extension.RegisterExtension;

/** For a machine with VirtualBox and a network. It installs Debian, which takes a while. See docs/development.md. */
@EnabledIfEnvironmentVariable(
        named = "SOOP_TEST_VIRTUALBOX",
        matches = "1",
        disabledReason = "needs real VirtualBox, and SOOP_TEST_VIRTUALBOX=1")
class RealVirtualBoxIT {
    @RegisterExtension
    final Sandbox soop = new Sandbox();

    @Test
    void debianIsInstalledAndADomainLivesOnIt() throws IOException {
        // A registry and a service apart from the user's.
        soop.variables.put(
                "VBOX_USER_HOME",
                Files.createDirectory(soop.folder().resolve("registry")).toString());
        soop.variables.put("VBOX_IPC_SOCKETID", soop.folder().getFileName().toString());
        Sandbox.copy(Rigs.checkout().resolve("base-images"), soop.workspace().resolve("base-images"));
        DomainScenario scenario = new DomainScenario(soop);
        scenario.prepare("debian-12");
        soop.edit("service-definitions/tiny/service.yaml", "packages: []", "packages: [busybox]");

        soop.run("image", "build", "debian-12", "--builder", "virtualbox").ok();
        assertNothingIsLeft();
        scenario.deploySnapshotAndRestore();
        scenario.removeAll("debian-12");

        assertNothingIsLeft();
    }

    private void assertNothingIsLeft() {
        VBoxManage vbox = VBoxManage.of(new Caller(soop.variables, soop.folder()));
        assertThat(Stream.of("vms", "hdds", "dvds", "floppies").map(vbox::list)).allMatch(String::isBlank);
    }
}
