package dev.soop.vm.media;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** An ISO 9660 (ECMA-119) volume with one folder, listed twice: with 8.3 names, and with Joliet's. */
final class IsoWriter {
    private static final int SECTOR = 2048;
    private static final int DESCRIPTORS = 16;
    private static final int PATH_TABLES = 19;
    private static final int FOLDERS = 23;
    /** Guests read ahead, and some fail when that takes them past the end. */
    private static final int PADDING = 150;
    /** 1 January 2000, in UTC. */
    private static final byte[] DATE = {100, 1, 1, 0, 0, 0, 0};

    private record Extent(int sector, int length) {}

    private IsoWriter() {}

    static byte[] of(String label, SortedMap<String, byte[]> files) {
        // At least twelve of the longest records fit a sector, and a folder also lists itself and its parent.
        int folderSectors = (files.size() + 2 + 11) / 12;
        int next = FOLDERS + 2 * folderSectors;
        Map<String, ShortName> shortNames = ShortName.of(files.keySet(), '_');
        SortedMap<String, Extent> plain = new TreeMap<>();
        SortedMap<String, Extent> joliet = new TreeMap<>();
        for (Map.Entry<String, byte[]> file : files.entrySet()) {
            Extent extent = new Extent(next, file.getValue().length);
            ShortName name = requireNonNull(shortNames.get(file.getKey()));
            plain.put(name.base() + "." + name.extension() + ";1", extent);
            joliet.put(file.getKey(), extent);
            next += (extent.length + SECTOR - 1) / SECTOR;
        }
        ByteBuffer disc = ByteBuffer.allocate((next + PADDING) * SECTOR);
        joliet.forEach((name, extent) -> disc.put(extent.sector * SECTOR, requireNonNull(files.get(name))));
        tree(disc, 0, label, plain, folderSectors);
        tree(disc, 1, label, joliet, folderSectors);
        header(disc.position((DESCRIPTORS + 2) * SECTOR), 255);
        return disc.array();
    }

    /** The descriptor, path tables and folder of the primary (0) or the Joliet (1) tree. */
    private static void tree(ByteBuffer disc, int index, String label, Map<String, Extent> files, int sectors) {
        Charset charset = index == 0 ? US_ASCII : UTF_16BE;
        Extent root = new Extent(FOLDERS + index * sectors, sectors * SECTOR);
        int table = PATH_TABLES + 2 * index;

        ByteBuffer descriptor = disc.slice((DESCRIPTORS + index) * SECTOR, SECTOR);
        header(descriptor, 1 + index);
        text(descriptor.position(8), "", 32, charset);
        text(descriptor, label, 32, charset);
        both(descriptor.position(80), disc.capacity() / SECTOR);
        if (index == 1) {
            descriptor.put("%/E".getBytes(US_ASCII));
        }
        descriptor.position(120);
        for (int value : new int[] {1, 1, SECTOR}) {
            bothShort(descriptor, value);
        }
        both(descriptor, 10);
        descriptor
                .putInt(Integer.reverseBytes(table))
                .putInt(0)
                .putInt(table + 1)
                .putInt(0);
        entry(descriptor, new byte[] {0}, root, true);
        for (int length : new int[] {128, 128, 128, 128, 37, 37, 37}) {
            text(descriptor, "", length, charset);
        }
        for (String date : List.of("20000101", "20000101", "00000000", "00000000")) {
            descriptor.put((date + "00000000\0").getBytes(US_ASCII));
        }
        descriptor.put((byte) 1);

        disc.position(table * SECTOR).putShort((short) 0x100);
        disc.putInt(Integer.reverseBytes(root.sector)).putShort((short) 0x100);
        disc.position((table + 1) * SECTOR).putShort((short) 0x100);
        disc.putInt(root.sector).putShort((short) 1);

        disc.position(root.sector * SECTOR);
        entry(disc, new byte[] {0}, root, true);
        entry(disc, new byte[] {1}, root, true);
        files.forEach((name, extent) -> entry(disc, name.getBytes(charset), extent, false));
    }

    private static void header(ByteBuffer out, int type) {
        out.put((byte) type).put("CD001\1".getBytes(US_ASCII));
    }

    private static void entry(ByteBuffer out, byte[] name, Extent extent, boolean folder) {
        int length = (33 + name.length + 1) & ~1;
        int left = SECTOR - out.position() % SECTOR;
        int start = out.position() + (length > left ? left : 0);
        out.position(start).put((byte) length).put((byte) 0);
        both(out, extent.sector);
        both(out, extent.length);
        out.put(DATE).put((byte) (folder ? 2 : 0)).putShort((short) 0);
        bothShort(out, 1);
        out.put((byte) name.length).put(name).position(start + length);
    }

    private static void text(ByteBuffer out, String text, int length, Charset charset) {
        out.put((text + " ".repeat(length)).getBytes(charset), 0, length);
    }

    private static void both(ByteBuffer out, int value) {
        out.putInt(Integer.reverseBytes(value)).putInt(value);
    }

    private static void bothShort(ByteBuffer out, int value) {
        out.putShort(Short.reverseBytes((short) value)).putShort((short) value);
    }
}
