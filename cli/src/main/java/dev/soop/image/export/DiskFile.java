package dev.soop.image.export;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.soop.base.Failure;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** @param format as qemu-img names it, which is never left to guess */
record DiskFile(Path file, String format) {
    private static final int SECTOR = 512;
    static final int COMPRESSED_WITH_MARKERS = 0x30000;
    private static final Map<String, String> PACKED =
            Map.of("1f8b08", "gzip", "fd377a585a00", "xz", "28b52ffd", "zstd", "425a68", "bzip2", "504b0304", "zip");

    /** Tells the format from the first bytes. An OVA or a box has the format {@code tar}. */
    static DiskFile of(Path file) throws IOException {
        byte[] head = head(file, 0x8006);
        String text = new String(head, ISO_8859_1);
        PACKED.forEach((magic, program) -> {
            if (HexFormat.of().formatHex(head, 0, 8).startsWith(magic)) {
                throw Failure.badInput(file + " is packed with " + program + ". Unpack it first.");
            }
        });
        if (text.startsWith("QFI\373")) {
            return new DiskFile(file, "qcow2");
        } else if (text.startsWith("KDMV")) {
            return new DiskFile(file, "vmdk");
        } else if (text.startsWith("\177\020\332\276", 64)) {
            return new DiskFile(file, "vdi");
        } else if (text.startsWith("ustar", 257)) {
            return new DiskFile(file, "tar");
        } else if (text.startsWith("CD001", 0x8001)) {
            throw Failure.badInput(file + " is a CD, not a disk. `soop image build` installs from one.");
        }
        long size = Files.size(file);
        boolean foreign = Stream.of("vhdxfile", "conectix", "QED\0", "# Disk DescriptorFile")
                .anyMatch(text::startsWith);
        if (foreign || size == 0 || size % SECTOR != 0) {
            throw Failure.badInput(file + " is not a whole qcow2, raw, VDI or one-file VMDK disk. If it is a disk of"
                    + " another kind, convert it: qemu-img convert -O qcow2 DISK disk.qcow2");
        }
        return new DiskFile(file, "raw");
    }

    /** The guest's view of the size, if this is a streamOptimized VMDK, which can go into an OVA as it is. */
    Optional<Long> streamCapacity() throws IOException {
        ByteBuffer header = ByteBuffer.wrap(head(file, SECTOR)).order(ByteOrder.LITTLE_ENDIAN);
        return format.equals("vmdk") && (header.getInt(8) & COMPRESSED_WITH_MARKERS) == COMPRESSED_WITH_MARKERS
                ? Optional.of(header.getLong(12) * SECTOR)
                : Optional.empty();
    }

    private static byte[] head(Path file, int length) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return Arrays.copyOf(in.readNBytes(length), length);
        }
    }
}
