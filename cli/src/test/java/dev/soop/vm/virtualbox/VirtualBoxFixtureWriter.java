package dev.soop.vm.virtualbox;

import static dev.soop.compatibility.Fixtures.DOMAIN;

import dev.soop.compatibility.Build;
import dev.soop.compatibility.Fixtures;
import dev.soop.e2e.Sandbox;
import dev.soop.e2e.VmRig;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Records the label that the released build gives to the fake VBoxManage. Only .ci/write-fixtures runs it. */
class VirtualBoxFixtureWriter {
    @RegisterExtension
    final Sandbox soop = new Sandbox();

    @Test
    void machineIsBootedAndSaved() throws IOException {
        Build released = Build.released();
        try (FakeVirtualBox fake = new FakeVirtualBox(soop.folder())) {
            fake.useContainers();
            soop.variables.put("PATH", fake.path() + ":" + System.getenv("PATH"));
            Fixtures.useNotes(soop);
            Fixtures.useDomain(soop, "virtualbox", "{provider: virtualbox, image: tiny}");
            Path disk = VmRig.diskThatSays("kept", soop.folder().resolve("tiny.raw"));

            released.json(soop, "image", "import", "tiny", disk.toString());
            released.json(soop, "deploy", DOMAIN);
            released.json(soop, "snapshot", DOMAIN, "first", "--live");

            String reply = fake.manage(
                            "getextradata", fake.machine(Fixtures.NODE).text("name"), "soop/label")
                    .ok()
                    .out();
            Fixtures.draft().write("virtualbox-label.txt", reply.replaceFirst("^Value: ", ""));
            released.json(soop, "destroy", DOMAIN, "--yes");
        }
    }
}
