package dev.soop.vm.media;

import dev.soop.base.Failure;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;

/** Reads an OVA, or a Vagrant box, which is packed alike. */
public final class Ova {
    private Ova() {}

    /** Copies out its one VMDK. */
    public static void extractDisk(Path archive, Path out) throws IOException {
        int disks = 0;
        try (TarArchiveInputStream tar =
                new TarArchiveInputStream(new BufferedInputStream(Files.newInputStream(archive), 1 << 20))) {
            for (TarArchiveEntry entry = tar.getNextEntry(); entry != null; entry = tar.getNextEntry()) {
                if (entry.getName().endsWith(".vmdk") && ++disks == 1) {
                    Files.copy(tar, out);
                }
            }
        }
        if (disks != 1) {
            throw Failure.badInput(archive + " holds " + disks
                    + " VMDK disks, and an image has one. Unpack it with tar," + " and import the system's disk.");
        }
    }
}
