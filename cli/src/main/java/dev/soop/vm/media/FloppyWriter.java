package dev.soop.vm.media;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import dev.soop.base.Failure;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;
import java.util.SortedMap;

/** A 1.44 MB FAT12 floppy with one folder and long names. A cluster is one sector. */
final class FloppyWriter {
    private static final int SECTOR = 512;
    private static final int SECTORS = 2880;
    private static final int TABLE_SECTORS = 9;
    private static final int ENTRIES = 224;
    private static final int ROOT = 1 + 2 * TABLE_SECTORS;
    private static final int DATA = ROOT + ENTRIES * 32 / SECTOR;
    private static final int FIRST_CLUSTER = 2;
    private static final int LAST = 0xFFF;
    /** 1 January 2000. */
    private static final short DATE = (20 << 9) | (1 << 5) | 1;
    /** Where the thirteen characters of one part of a long name stand in its entry. */
    private static final int[] LETTERS = {1, 3, 5, 7, 9, 14, 16, 18, 20, 22, 24, 28, 30};

    private final ByteBuffer disk = ByteBuffer.allocate(SECTORS * SECTOR).order(ByteOrder.LITTLE_ENDIAN);
    private int entries;
    private int cluster = FIRST_CLUSTER;

    private FloppyWriter() {}

    static byte[] of(String label, SortedMap<String, byte[]> files) {
        FloppyWriter floppy = new FloppyWriter();
        floppy.format(label);
        Map<String, ShortName> names = ShortName.of(files.keySet(), '~');
        files.forEach((name, bytes) -> floppy.add(name, requireNonNull(names.get(name)), bytes));
        return floppy.disk.array();
    }

    private void format(String label) {
        disk.put(HexFormat.of().parseHex("eb3c90")).put(padded("MSWIN4.1", 8));
        disk.putShort((short) SECTOR).put((byte) 1).putShort((short) 1).put((byte) 2);
        disk.putShort((short) ENTRIES).putShort((short) SECTORS).put((byte) 0xF0);
        disk.putShort((short) TABLE_SECTORS).putShort((short) 18).putShort((short) 2);
        disk.position(38).put((byte) 0x29).putInt(label.hashCode());
        disk.put(padded(label, 11)).put(padded("FAT12", 8));
        // A BIOS that boots from the floppy is sent on to its next device: int 18h, then halt.
        disk.put(HexFormat.of().parseHex("cd18f4ebfd")).putShort(510, (short) 0xAA55);
        link(0, 0xFF0);
        link(1, LAST);
        entry().put(padded(label, 11)).put((byte) 0x08).putShort(24, DATE);
    }

    private void add(String name, ShortName shortName, byte[] bytes) {
        int clusters = (bytes.length + SECTOR - 1) / SECTOR;
        int sector = DATA + cluster - FIRST_CLUSTER;
        if (sector + clusters > SECTORS) {
            throw Failure.badInput(name + " does not fit on the floppy, which holds " + (SECTORS - DATA) * SECTOR
                    + " bytes in all. Use a CD instead.");
        }
        byte[] alias = padded(String.format(Locale.ROOT, "%-8s%s", shortName.base(), shortName.extension()), 11);
        longName(name, alias);
        entry().put(alias)
                .put((byte) 0x20)
                .putShort(24, DATE)
                .putShort(26, (short) (clusters == 0 ? 0 : cluster))
                .putInt(28, bytes.length);
        disk.put(sector * SECTOR, bytes);
        for (int left = clusters; left > 0; left--, cluster++) {
            link(cluster, left == 1 ? LAST : cluster + 1);
        }
    }

    private void longName(String name, byte[] alias) {
        int sum = 0;
        for (byte letter : alias) {
            sum = (((sum & 1) << 7) + (sum >> 1) + letter) & 0xFF;
        }
        int parts = (name.length() + LETTERS.length - 1) / LETTERS.length;
        for (int part = parts; part > 0; part--) {
            ByteBuffer entry = entry().put((byte) (part == parts ? part | 0x40 : part));
            entry.put(11, (byte) 0x0F).put(13, (byte) sum);
            int at = (part - 1) * LETTERS.length;
            for (int offset : LETTERS) {
                entry.putShort(offset, (short) (at < name.length() ? name.charAt(at) : at == name.length() ? 0 : -1));
                at++;
            }
        }
    }

    private ByteBuffer entry() {
        if (entries == ENTRIES) {
            throw Failure.badInput("there are too many files for a floppy. Use a CD instead.");
        }
        return disk.slice(ROOT * SECTOR + 32 * entries++, 32).order(ByteOrder.LITTLE_ENDIAN);
    }

    /** Sets a cluster's twelve bits in both copies of the allocation table. */
    private void link(int from, int to) {
        for (int table = 0; table < 2; table++) {
            int at = (1 + table * TABLE_SECTORS) * SECTOR + from * 3 / 2;
            disk.putShort(at, (short) (disk.getShort(at) | (from % 2 == 0 ? to : to << 4)));
        }
    }

    private static byte[] padded(String text, int length) {
        return (text + " ".repeat(length - text.length())).getBytes(US_ASCII);
    }
}
