package dev.soop.vm.virtualbox;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VBoxManageTest {
    private FakeVirtualBox fake;
    private VBoxManage vbox;
    private Path folder;

    @BeforeEach
    void install(@TempDir Path temporary) throws IOException {
        folder = temporary;
        fake = new FakeVirtualBox(temporary);
        vbox = fake.driver(FakeVirtualBox.PATIENT, Map.of());
    }

    @AfterEach
    void uninstall() throws IOException {
        fake.close();
    }

    @Test
    void lockedMachineIsTriedAgainButNotForEverAndNothingElseIs() {
        fake.set("translated", true).fail("^createvm", "locked", 2);
        vbox.run("createvm", "--name", "a", "--register");
        assertThat(fake.count("createvm")).isEqualTo(3);

        fake.fail("^modifyvm", "error0", 1);
        assertThatThrownBy(() -> vbox.run("modifyvm", "a", "--cpus", "2")).hasMessageContaining("VBOX_E_IPRT_ERROR");
        assertThat(fake.count("modifyvm")).isOne();

        fake.fail("^modifyvm", "locked", Integer.MAX_VALUE);
        Duration ample = FakeVirtualBox.PATIENT.call();
        VBoxManage hasty =
                fake.driver(new Timeouts(ample, ample, Duration.ofMillis(100), Duration.ofMillis(30)), Map.of());
        assertThatThrownBy(() -> hasty.run("modifyvm", "a", "--cpus", "2"))
                .hasMessageContainingAll("VBOX_E_INVALID_OBJECT_STATE", "Close the machine's windows");
    }

    @Test
    void callThatHangsIsEnded() {
        fake.fail("", "hang", 1);
        Duration brief = Duration.ofMillis(300);

        assertThatThrownBy(() -> fake.driver(new Timeouts(brief, brief, brief, brief), Map.of())
                        .list("vms"))
                .hasMessageContaining("VBoxManage list did not end within");
        await().atMost(Duration.ofMinutes(1))
                .until(() -> ProcessHandle.current()
                        .children()
                        .noneMatch(child -> child.info()
                                .commandLine()
                                .orElse("")
                                .contains(fake.program().toString())));
    }

    @Test
    void emptyReplyIsNeverTakenForAMissingMachineOrLabel() {
        VirtualBoxVm machine = VirtualBoxVm.in(vbox, folder);
        assertThat(machine.find()).isEmpty();
        vbox.run("createvm", "--name", "a", "--uuid", machine.uuid(), "--register");
        vbox.run("setextradata", "a", "soop/label", "soop2:{}");
        assertThatThrownBy(() -> machine.note("soop/label")).hasMessageContaining("newer soop");

        fake.set("noDriver", true).fail("", "empty", Integer.MAX_VALUE);
        assertThatThrownBy(machine::find).hasMessage("VBoxManage showvminfo gave no usable answer");
        assertThatThrownBy(() -> machine.note("soop/label"))
                .hasMessage("VBoxManage getextradata gave no usable answer");
    }

    @Test
    void hostThatCannotRunMachinesSaysWhy() throws IOException {
        assertThatThrownBy(() -> fake.set("version", "6.0.24r139119")
                        .driver(FakeVirtualBox.PATIENT, Map.of())
                        .requireWorking())
                .hasMessageContaining("6.0.24 is too old");
        fake.set("version", "7.2.0_BETA1r1").set("noDriver", true);
        assertThatThrownBy(vbox::requireWorking).hasMessageContaining("sudo modprobe vboxdrv");
        assertThat(vbox.list("vms")).isEmpty();

        VirtualBoxInstallation arm =
                new VirtualBoxInstallation(vbox.installation().caller(), "aarch64");
        assertThat(vbox.installation().usable()).isTrue();
        assertThat(arm.usable()).isFalse();
        assertThatThrownBy(new VBoxManage(arm, FakeVirtualBox.PATIENT)::requireWorking)
                .hasMessageContainingAll("aarch64", "qemu");

        Path windows = Files.move(fake.program(), fake.program().resolveSibling("VBoxManage.exe"));
        assertThatThrownBy(vbox::requireWorking).hasMessageContaining("from WSL");
        Files.createSymbolicLink(fake.program(), windows);
        assertThat(vbox.installation().usable()).isFalse();
        assertThatThrownBy(vbox::requireWorking).hasMessageContaining("from WSL");
        Files.delete(windows);
        assertThatThrownBy(vbox::requireWorking).hasMessageContaining("VBoxManage is not on the PATH");
    }

    @ParameterizedTest
    @CsvSource({"VERR_VMX_IN_VMX_ROOT_MODE, KVM holds", "VERR_VMX_MSR_ALL_VMX_DISABLED, firmware"})
    void processorThatIsNotFreeGetsAdvice(String code, String advice) {
        VBoxResult reply = new VBoxResult(1, "", "0%...\nVBoxManage: error: VT-x (" + code + ")\n");
        assertThat(vbox.failure(List.of("startvm"), reply))
                .hasMessageContainingAll(code, advice)
                .hasMessageNotContaining("0%");
    }

    @Test
    void serviceIsGivenNoSecretOfTheCaller() {
        VBoxManage given = fake.driver(
                FakeVirtualBox.PATIENT, Map.of("SHOP_TOKEN", "secret", "VBOX_USER_HOME", "/x", "LANG", "ru_RU"));
        assertThat(given.installation().process(List.of()).environment())
                .containsOnlyKeys("PATH", "HOME", "VBOX_USER_HOME", "LC_ALL");
    }

    @Test
    void descriptionCannotPassForTheState() {
        assertThat(MachineInfo.parse("VMState=\"running\"\ndescription=\"a\nVMState=\"poweroff\"\n\"\n")
                        .state())
                .isEqualTo("running");
    }

    /** If the fake let these pass, the other tests would prove little. */
    @Test
    void fakeRefusesWhatVirtualBoxRefuses() {
        fake.set("version", "6.1.50r1")
                .manage("createvm", "--name", "a", "--register")
                .ok();
        fake.manage("modifyvm", "a", "--audio-enabled", "off").exits(2);
        fake.manage("modifyvm", "a", "--macaddress1", "52:54:00:00:00:01").exits(2);
        assertThat(fake.manage("clonevm", "a", "--options", "link", "--name", "b")
                        .exits(1)
                        .err())
                .contains("from a snapshot");
        fake.manage("startvm", "a", "--type", "headless").ok();
        fake.manage("snapshot", "a", "take", "s").ok();
        assertThat(fake.manage("unregistervm", "a").exits(1).err()).contains("VBOX_E_INVALID_OBJECT_STATE");
        assertThat(fake.manage("snapshot", "a", "restore", "s").exits(1).err()).contains("VBOX_E_INVALID_VM_STATE");
    }
}
