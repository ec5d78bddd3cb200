package dev.soop.vm.qemu;

import dev.soop.base.Json;
import dev.soop.vm.Hypervisor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;

/** What a VM is made of. It is stored, since a saved state loads only into the very same machine. */
public record Hardware(
        int format,
        int cpus,
        int memoryMegabytes,
        String seed,
        String console,
        String natNetwork,
        String natMac,
        String privateMac,
        boolean outside) {
    static final String NAT = "nat";
    private static final int FORMAT = 1;

    static Hardware of(Hypervisor.Spec spec) {
        return new Hardware(
                FORMAT,
                spec.cpus(),
                spec.memoryMegabytes(),
                String.valueOf(spec.seed().getFileName()),
                String.valueOf(spec.console().getFileName()),
                spec.natNetwork(),
                spec.natMac(),
                spec.privateMac(),
                spec.outside());
    }

    static Hardware read(Path file) throws IOException {
        Hardware hardware = Json.read(Hardware.class, Files.readString(file));
        if (hardware.format() != FORMAT) {
            throw new IOException(file + " was written by a newer soop. Upgrade soop.");
        }
        return hardware;
    }

    List<String> commandLine(Qemu qemu, Path disk, NetworkHub hub, String node) throws IOException {
        List<String> line = new ArrayList<>(qemu.system());
        BiConsumer<String, String> add = (option, value) -> line.addAll(List.of(option, value));
        add.accept("-smp", String.valueOf(cpus));
        add.accept("-m", String.valueOf(memoryMegabytes));
        add.accept("-drive", "if=none,id=disk,format=qcow2,discard=unmap,file=" + Qemu.value(disk));
        add.accept("-device", "virtio-blk-pci,drive=disk,bootindex=1");
        // Not a CD drive, for which the kernels of cloud images may have no driver.
        add.accept("-drive", "if=none,id=seed,format=raw,readonly=on,file=" + Qemu.value(disk.resolveSibling(seed)));
        add.accept("-device", "virtio-blk-pci,drive=seed");
        add.accept(
                "-netdev", "user,id=" + NAT + ",ipv6=off,net=" + natNetwork + ",restrict=" + (outside ? "off" : "on"));
        add.accept("-device", "virtio-net-pci,romfile=,netdev=" + NAT + ",mac=" + natMac);
        add.accept("-netdev", hub.netdev("private", node));
        add.accept("-device", "virtio-net-pci,romfile=,netdev=private,mac=" + privateMac);
        add.accept("-device", "virtio-rng-pci");
        // Debian's GRUB resets the machine for ever if it finds no graphics card.
        add.accept("-device", "VGA");
        add.accept("-chardev", "file,id=console,path=" + Qemu.value(disk.resolveSibling(console)));
        add.accept("-serial", "chardev:console");
        return line;
    }
}
