package dev.soop.vm.virtualbox;

import dev.soop.base.ExitCode;
import dev.soop.base.Failure;
import dev.soop.vm.Blueprint;
import dev.soop.vm.BuildMachine;
import dev.soop.vm.Keystroke;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The machine of one build. */
final class VirtualBoxBuildMachine implements BuildMachine {
    private final VirtualBoxVm machine;
    private final Blueprint blueprint;
    private final int sshPort;
    private final GuestAdditions additions;
    private boolean closed;

    VirtualBoxBuildMachine(VirtualBoxVm machine, Blueprint blueprint, int sshPort) {
        this.machine = machine;
        this.blueprint = blueprint;
        this.sshPort = sshPort;
        this.additions = new GuestAdditions(machine);
    }

    void powerOn(int major) {
        additions.check();
        // A build that was killed outright has left its machine under the same UUID.
        machine.remove();
        VmHardware hardware = new VmHardware(machine);
        hardware.create(major, blueprint.name(), "/soop", blueprint.osType());
        // The Intel card, since old installers have no driver for virtio.
        hardware.fit(
                blueprint.cpus(),
                blueprint.memoryMiB(),
                blueprint.console(),
                "--nictype1",
                "82540EM",
                "--natpf1",
                VmHardware.rule(sshPort, 22));
        String size = String.valueOf(blueprint.diskMiB());
        machine.vbox()
                .run("createmedium", "disk", "--filename", diskFile().toString(), "--size", size, "--format", "VDI");
        hardware.disk(diskFile());
        hardware.cd(0, blueprint.installer());
        blueprint.cd().ifPresent(cd -> hardware.cd(1, cd));
        blueprint.floppy().ifPresent(hardware::floppy);
        machine.start();
    }

    @Override
    public int sshPort() {
        return sshPort;
    }

    @Override
    public void type(List<Keystroke> keystrokes) {
        new VmKeyboard(machine).type(keystrokes);
    }

    @Override
    public boolean running() {
        return machine.find()
                .filter(info -> !info.off() && !info.state().equals("gurumeditation"))
                .isPresent();
    }

    @Override
    public void screenshot(Path file) {
        machine.run("controlvm", "screenshotpng", RealPath.of(file).toString());
    }

    @Override
    public Optional<String> guestTools() {
        return additions.insert();
    }

    @Override
    public Disk disk() {
        String state = machine.released().state();
        if (!state.equals("poweroff")) {
            throw Failure.failed(
                    "the machine did not power itself off, so its disk may not be whole. In VirtualBox, its state is "
                            + state + ".");
        }
        return new Disk(diskFile(), "vdi");
    }

    @Override
    public void close() {
        if (closed) {
            return;
        }
        // A thread that was told to stop must still wait for these commands.
        boolean interrupted = Thread.interrupted();
        try {
            remove();
            closed = true;
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private void remove() {
        try {
            removeOnce();
        } catch (Failure first) {
            // Ctrl-C also ends whichever VBoxManage is running.
            try {
                removeOnce();
            } catch (Failure e) {
                String uuid = machine.uuid();
                throw new Failure(
                        ExitCode.FAILED,
                        "cannot remove the build's machine: " + e.getMessage() + "\nRun `VBoxManage controlvm " + uuid
                                + " poweroff` and `VBoxManage unregistervm " + uuid + "`.",
                        first);
            }
        }
    }

    private void removeOnce() {
        machine.remove();
        List<Path> given = Stream.of(Optional.of(blueprint.installer()), blueprint.cd(), blueprint.floppy())
                .flatMap(Optional::stream)
                .map(RealPath::of)
                .toList();
        new MediaRegistry(machine.vbox()).forget(file -> given.contains(file) || additions.isCd(file));
    }

    private Path diskFile() {
        return machine.folder().resolve("disk.vdi");
    }
}
