package dev.soop.image.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.samskivert.mustache.Mustache;
import dev.soop.base.Io;
import dev.soop.base.Json;
import dev.soop.base.Sha256;
import dev.soop.image.export.Tar.TarEntry;
import dev.soop.vm.ImageHardware;
import dev.soop.vm.media.Volume;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A streamOptimized VMDK and the OVF descriptor of the machine around it, packed as an OVA or as a Vagrant box. */
record Appliance(String name, int version, ImageHardware hardware, Path vmdk, long capacity) {
    /** The descriptor has to come first, and the manifest next or last. */
    void writeOva(Path out) throws IOException {
        String base = name + "-" + version;
        TarEntry disk = TarEntry.of(base + "-disk1.vmdk", vmdk);
        TarEntry descriptor = TarEntry.of(base + ".ovf", descriptor(disk));
        Tar.write(out, List.of(descriptor, TarEntry.of(base + ".mf", digest(descriptor) + digest(disk)), disk));
    }

    /** The login that Vagrant expects is on a seed CD beside the disk, so the disk is the same in every output. */
    void writeBox(Path out) throws IOException {
        TarEntry disk = TarEntry.of("box-disk1.vmdk", vmdk);
        Path seed = vmdk.resolveSibling("seed.iso");
        Volume.iso(
                seed,
                "cidata",
                Map.of(
                        "user-data",
                                Io.resource(Appliance.class, "vagrant-user-data.yaml")
                                        .getBytes(UTF_8),
                        "meta-data", "instance-id: vagrant\n".getBytes(UTF_8)));
        Tar.write(
                out,
                List.of(
                        TarEntry.of("metadata.json", Json.line(Map.of("provider", "virtualbox")) + "\n"),
                        TarEntry.of("Vagrantfile", Io.resource(Appliance.class, "Vagrantfile")),
                        TarEntry.of("seed.iso", seed),
                        TarEntry.of("box.ovf", descriptor(disk)),
                        disk));
    }

    private String descriptor(TarEntry disk) throws IOException {
        GuestType guest = GuestType.of(hardware.osType());
        Map<String, Object> values = new HashMap<>(Map.of("name", name, "version", version, "capacity", capacity));
        values.putAll(Map.of("disk", disk.name(), "diskBytes", disk.bytes()));
        values.putAll(Map.of("osType", hardware.osType(), "cimType", guest.cim(), "vmwareType", guest.vmware()));
        // VMware takes memory in steps of 4 MB.
        values.putAll(Map.of("cpus", hardware.cpus(), "memory", (hardware.memoryMb() + 3L) / 4 * 4));
        return Mustache.compiler()
                .compile(Io.resource(Appliance.class, "descriptor.ovf"))
                .execute(values);
    }

    private static String digest(TarEntry member) throws IOException {
        try (InputStream in = member.content().open()) {
            return "SHA256(" + member.name() + ")= " + Sha256.of(in) + "\n";
        }
    }
}
