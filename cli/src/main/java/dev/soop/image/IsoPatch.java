package dev.soop.image;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.base.ExitCode;
import dev.soop.base.Failure;
import java.io.EOFException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Lengthens one file of an ISO 9660 volume. The longer file goes to the volume's end and its directory records point
 * there, so nothing else moves and every boot record stays right.
 */
record IsoPatch(RandomAccessFile volume) {
    private static final int SECTOR = 2048;
    private static final int FIRST_DESCRIPTOR = 16;
    private static final int PRIMARY = 1;
    private static final int JOLIET = 2;
    private static final int LAST = 255;
    private static final int VOLUME_SIZE = 80;
    private static final int ROOT = 156;
    private static final int EXTENT = 2;
    private static final int LENGTH = 10;
    private static final int FLAGS = 25;
    private static final int NAME = 33;

    /** A directory record, and where it is in the volume. */
    private record Entry(long position, long start, long length, boolean folder, String name) {}

    /** @param more follows the file's bytes at the next multiple of four, as Linux wants it in an initrd */
    static void append(Path iso, String path, byte[] more) throws IOException {
        try (RandomAccessFile volume = new RandomAccessFile(iso.toFile(), "rw")) {
            new IsoPatch(volume).append(path, more);
        } catch (EOFException | IndexOutOfBoundsException e) {
            throw new Failure(ExitCode.BAD_INPUT, "the installer is not an ISO image, or only a part of one.", e);
        }
    }

    private void append(String path, byte[] more) throws IOException {
        List<Long> descriptors = new ArrayList<>();
        List<Entry> records = new ArrayList<>();
        for (long at = FIRST_DESCRIPTOR * SECTOR; ; at += SECTOR) {
            byte[] descriptor = read(at, SECTOR);
            int type = descriptor[0] & 0xff;
            if (!new String(descriptor, 1, 5, UTF_8).equals("CD001")) {
                throw new EOFException();
            } else if (type == LAST) {
                break;
            } else if (type == PRIMARY || type == JOLIET) {
                descriptors.add(at);
                find(entry(descriptor, ROOT, at, false), path, type == JOLIET).ifPresent(records::add);
            }
        }
        if (records.isEmpty()) {
            throw Failure.badInput("the ISO has no file " + path + ". Correct answers.initrd in image.yaml.");
        }
        Entry old = records.get(0);
        long start = roundUp(volume.length(), SECTOR);
        for (long done = 0; done < old.length(); done += 1 << 20) {
            write(start + done, read(old.start() + done, (int) Math.min(1 << 20, old.length() - done)));
        }
        write(start + roundUp(old.length(), 4), more);
        long length = roundUp(old.length(), 4) + more.length;
        // Drives read ahead, and some fail where that passes the end.
        volume.setLength(roundUp(start + length, SECTOR) + 150 * SECTOR);
        for (Entry entry : records) {
            write(entry.position() + EXTENT, bothOrders(start / SECTOR));
            write(entry.position() + LENGTH, bothOrders(length));
        }
        for (long at : descriptors) {
            write(at + VOLUME_SIZE, bothOrders(volume.length() / SECTOR));
        }
    }

    private Optional<Entry> find(Entry root, String path, boolean joliet) throws IOException {
        Optional<Entry> found = Optional.of(root);
        for (String name : path.replaceFirst("^/", "").split("/", -1)) {
            if (found.filter(Entry::folder).isEmpty()) {
                return Optional.empty();
            }
            found = list(found.orElseThrow(), joliet).stream()
                    .filter(entry -> entry.name().equalsIgnoreCase(name))
                    .findFirst();
        }
        return found.filter(entry -> !entry.folder());
    }

    private List<Entry> list(Entry folder, boolean joliet) throws IOException {
        List<Entry> entries = new ArrayList<>();
        for (long at = folder.start(); at < folder.start() + folder.length(); at += SECTOR) {
            byte[] sector = read(at, SECTOR);
            for (int offset = 0; offset < SECTOR && sector[offset] != 0; offset += sector[offset] & 0xff) {
                entries.add(entry(sector, offset, at, joliet));
            }
        }
        return entries;
    }

    private static Entry entry(byte[] sector, int offset, long sectorPosition, boolean joliet) {
        ByteBuffer numbers = ByteBuffer.wrap(sector).order(ByteOrder.LITTLE_ENDIAN);
        int nameLength = sector[offset + NAME - 1] & 0xff;
        String name = new String(sector, offset + NAME, nameLength, joliet ? StandardCharsets.UTF_16BE : UTF_8)
                .replaceFirst("\\.?;1$", "");
        // Rock Ridge fields follow the name; NM holds the name as Unix has it.
        int end = offset + (sector[offset] & 0xff);
        int field = offset + (int) roundUp(NAME + nameLength, 2);
        for (; field + 4 < end && (sector[field + 2] & 0xff) >= 4; field += sector[field + 2] & 0xff) {
            if (sector[field] == 'N' && sector[field + 1] == 'M') {
                name = new String(sector, field + 5, (sector[field + 2] & 0xff) - 5, UTF_8);
            }
        }
        return new Entry(
                sectorPosition + offset,
                Integer.toUnsignedLong(numbers.getInt(offset + EXTENT)) * SECTOR,
                Integer.toUnsignedLong(numbers.getInt(offset + LENGTH)),
                (sector[offset + FLAGS] & 2) != 0,
                name);
    }

    private byte[] read(long position, int length) throws IOException {
        byte[] bytes = new byte[length];
        volume.seek(position);
        volume.readFully(bytes);
        return bytes;
    }

    private void write(long position, byte[] bytes) throws IOException {
        volume.seek(position);
        volume.write(bytes);
    }

    private static byte[] bothOrders(long number) {
        return ByteBuffer.allocate(8)
                .putInt(Integer.reverseBytes((int) number))
                .putInt((int) number)
                .array();
    }

    private static long roundUp(long number, int unit) {
        return (number + unit - 1) / unit * unit;
    }
}
