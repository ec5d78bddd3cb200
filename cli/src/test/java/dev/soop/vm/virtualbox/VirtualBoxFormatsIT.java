package dev.soop.vm.virtualbox;

import static dev.soop.compatibility.Fixtures.DOMAIN;
import static dev.soop.compatibility.Fixtures.NODE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.compatibility.Fixtures;
import dev.soop.e2e.Rigs;
import dev.soop.e2e.Sandbox;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Today's soop knows the machines that each release left in VirtualBox. */
class VirtualBoxFormatsIT {
    @RegisterExtension
    final Sandbox soop = new Sandbox();

    @ParameterizedTest
    @MethodSource(Fixtures.OF_EVERY_RELEASE)
    void machineIsFoundByItsLabelWithItsSnapshot(Fixtures fixtures) throws IOException {
        Rigs.require(System.getProperty("os.arch").equals("amd64"), "an x86-64 processor");
        try (FakeVirtualBox fake = new FakeVirtualBox(soop.folder())) {
            soop.variables.put("PATH", fake.path() + ":" + System.getenv("PATH"));
            Fixtures.useDomain(soop, "virtualbox", "{provider: virtualbox, image: tiny}");
            Path folder = Files.createDirectories(soop.home()
                    .resolve("vms/virtualbox/virtualbox")
                    .resolve(DOMAIN)
                    .resolve(NODE));
            // A machine's UUID follows from its folder, so no fixture can hold it.
            String uuid =
                    UUID.nameUUIDFromBytes(folder.toString().getBytes(UTF_8)).toString();
            fake.manage("createvm", "--name", NODE, "--uuid", uuid, "--basefolder", folder.toString(), "--register")
                    .ok();
            fake.manage(
                            "setextradata",
                            uuid,
                            "soop/label",
                            fixtures.read("virtualbox-label.txt").strip())
                    .ok();

            assertThat(soop.run("status", DOMAIN, "--json").json().node(NODE).text("state"))
                    .isEqualTo("stopped");
            assertThat(soop.json("snapshot", DOMAIN, "--list").all("snapshots.*.name"))
                    .containsExactly("first");
        }
    }
}
