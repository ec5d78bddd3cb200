package dev.soop.image.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.base.Failure;
import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.DeflaterOutputStream;

/** Writes a VDI as a streamOptimized VMDK, so that a machine with VirtualBox needs no QEMU to build an image. */
@SuppressWarnings("ByteBufferBackingArray") // buffer() allocates every one
final class StreamVmdk {
    private static final int SECTOR = 512;
    private static final int GRAIN = 128 * SECTOR;
    private static final int GRAINS_PER_TABLE = 512;
    private static final long DIRECTORY_AT_END = -1;
    private static final int TABLE = 1;
    private static final int DIRECTORY = 2;
    private static final int FOOTER = 3;

    private final Vdi disk;
    private final OutputStream out;
    private long sector;

    private StreamVmdk(Vdi disk, OutputStream out) {
        this.disk = disk;
        this.out = out;
    }

    static void convert(Path vdi, Path vmdk) throws IOException {
        try (FileChannel in = FileChannel.open(vdi);
                OutputStream out = new BufferedOutputStream(Files.newOutputStream(vmdk), 1 << 20)) {
            new StreamVmdk(new Vdi(in), out).write();
        } catch (UncheckedIOException e) {
            throw new IOException(Failure.describe(e), e);
        }
    }

    private void write() throws IOException {
        append(header(DIRECTORY_AT_END));
        append(Arrays.copyOf(descriptor().getBytes(UTF_8), GRAIN - SECTOR));
        long span = (long) GRAIN * GRAINS_PER_TABLE;
        ByteBuffer directory = buffer(4 * (int) ((disk.capacity() + span - 1) / span));
        for (long start = 0; start < disk.capacity(); start += span) {
            long first = start;
            List<byte[]> grains = IntStream.range(0, GRAINS_PER_TABLE)
                    .parallel()
                    .mapToObj(index -> grain(first + (long) index * GRAIN))
                    .toList();
            ByteBuffer table = buffer(4 * GRAINS_PER_TABLE);
            for (byte[] grain : grains) {
                table.putInt(grain.length == 0 ? 0 : (int) append(grain));
            }
            directory.putInt((int) marked(TABLE, table.array()));
        }
        marked(FOOTER, header(marked(DIRECTORY, directory.array())));
        append(new byte[SECTOR]);
    }

    /** Its place, its length and its compressed bytes; nothing if they are all zero. */
    private byte[] grain(long offset) {
        try {
            byte[] plain = offset < disk.capacity()
                    ? disk.read(offset, (int) Math.min(GRAIN, disk.capacity() - offset))
                    : new byte[0];
            if (Arrays.equals(plain, new byte[plain.length])) {
                return new byte[0];
            }
            ByteArrayOutputStream packed = new ByteArrayOutputStream();
            try (OutputStream deflater = new DeflaterOutputStream(packed)) {
                deflater.write(Arrays.copyOf(plain, GRAIN));
            }
            return buffer(12 + packed.size())
                    .putLong(offset / SECTOR)
                    .putInt(packed.size())
                    .put(packed.toByteArray())
                    .array();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private byte[] header(long directory) {
        ByteBuffer header =
                buffer(SECTOR).put("KDMV".getBytes(UTF_8)).putInt(3).putInt(DiskFile.COMPRESSED_WITH_MARKERS | 1);
        header.putLong(disk.capacity() / SECTOR).putLong(GRAIN / SECTOR);
        // The descriptor's place and size; the second directory, of which there is none; where the grains begin.
        header.putLong(1)
                .putLong(2)
                .putInt(GRAINS_PER_TABLE)
                .putLong(0)
                .putLong(directory)
                .putLong(GRAIN / SECTOR);
        return header.put("\0\n \r\n".getBytes(UTF_8)).putShort((short) 1).array();
    }

    private String descriptor() {
        long sectors = disk.capacity() / SECTOR;
        return String.join(
                "\n",
                "# Disk DescriptorFile",
                "version=1",
                "CID=00000001",
                "parentCID=ffffffff",
                "createType=\"streamOptimized\"",
                "RW " + sectors + " SPARSE \"disk.vmdk\"",
                "ddb.virtualHWVersion = \"6\"",
                "ddb.adapterType = \"lsilogic\"",
                "ddb.geometry.cylinders = \"" + Math.min(65535, sectors / (255 * 63)) + "\"",
                "ddb.geometry.heads = \"255\"",
                "ddb.geometry.sectors = \"63\"\n");
    }

    private long marked(int type, byte[] bytes) throws IOException {
        append(buffer(SECTOR)
                .putLong((bytes.length + SECTOR - 1L) / SECTOR)
                .putInt(0)
                .putInt(type)
                .array());
        return append(bytes);
    }

    /** Writes whole sectors, and returns the number of the first. */
    private long append(byte[] bytes) throws IOException {
        long first = sector;
        int sectors = (bytes.length + SECTOR - 1) / SECTOR;
        out.write(Arrays.copyOf(bytes, sectors * SECTOR));
        sector += sectors;
        return first;
    }

    private static ByteBuffer buffer(int bytes) {
        return ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }
}
