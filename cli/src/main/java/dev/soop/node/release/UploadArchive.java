package dev.soop.node.release;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.base.Failure;
import dev.soop.base.QuickGzip;
import dev.soop.node.Release;
import dev.soop.node.Shipment;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;

/**
 * Files on their way to a node, as a tar.
 *
 * @param instructions go first, and do not count as progress
 */
record UploadArchive(List<Release.Item> instructions, List<Release.Item> files) {
    private static final int SAMPLES = 16;
    private static final int SAMPLE_BYTES = 4096;

    /** A file's header, and on average its padding. */
    private static final int WRAPPING = 768;

    /** About as many bytes as the plain tar has. */
    long size() {
        return Stream.concat(instructions.stream(), files.stream())
                .mapToLong(item -> item.size() + WRAPPING)
                .sum();
    }

    /** Whether gzip would save a third, going by the starts of the files that hold most of the bytes. */
    boolean worthCompressing() {
        List<Release.Item> items =
                Stream.concat(instructions.stream(), files.stream()).toList();
        long total = size();
        long passed = 0;
        long sampled = 0;
        double left = 0;
        for (Release.Item item : items) {
            passed += item.size() + WRAPPING;
            long due = (passed * SAMPLES + total / 2) / total - sampled;
            if (due > 0) {
                left += due * shrinksTo(item) * item.size() / (item.size() + WRAPPING);
                sampled += due;
            }
        }
        return left / SAMPLES < 2.0 / 3;
    }

    private static double shrinksTo(Release.Item item) {
        byte[] sample = new byte[(int) Math.min(SAMPLE_BYTES, item.size())];
        Deflater deflater = new Deflater(Deflater.BEST_SPEED);
        try (InputStream in = open(item)) {
            fill(in, sample, sample.length, item);
            deflater.setInput(sample);
            deflater.finish();
            return deflater.deflate(new byte[sample.length]) / Math.max(1.0, sample.length);
        } catch (IOException e) {
            throw unreadable(item, e);
        } finally {
            deflater.end();
        }
    }

    void write(OutputStream out, boolean gzip, Shipment.Progress progress) throws IOException {
        if (!gzip) {
            writeTar(out, progress);
            return;
        }
        QuickGzip packed = new QuickGzip(out);
        try {
            OutputStream buffered = new BufferedOutputStream(packed, 1 << 15);
            writeTar(buffered, progress);
            buffered.flush();
            packed.finish();
        } finally {
            packed.release();
        }
    }

    private void writeTar(OutputStream out, Shipment.Progress progress) throws IOException {
        TarArchiveOutputStream tar = new TarArchiveOutputStream(out, UTF_8.name());
        tar.setLongFileMode(TarArchiveOutputStream.LONGFILE_GNU);
        tar.setBigNumberMode(TarArchiveOutputStream.BIGNUMBER_STAR);
        for (Release.Item item : instructions) {
            add(tar, item, bytes -> {});
        }
        long total = files.stream().mapToLong(Release.Item::size).sum();
        AtomicLong sent = new AtomicLong();
        for (Release.Item item : files) {
            add(tar, item, bytes -> progress.sent(sent.addAndGet(bytes), total));
        }
        tar.finish();
    }

    private static void add(TarArchiveOutputStream tar, Release.Item item, LongConsumer meter) throws IOException {
        TarArchiveEntry entry = new TarArchiveEntry(item.path());
        entry.setMode(0100000 | item.mode());
        entry.setSize(item.size());
        tar.putArchiveEntry(entry);
        byte[] buffer = new byte[(int) Math.min(1 << 16, item.size())];
        try (InputStream in = open(item)) {
            for (long left = item.size(); left > 0; ) {
                int length = (int) Math.min(buffer.length, left);
                fill(in, buffer, length, item);
                tar.write(buffer, 0, length);
                meter.accept(length);
                left -= length;
            }
        }
        tar.closeArchiveEntry();
    }

    // Trouble with the source is a Failure, to tell it from an IOException on the way to the node.
    private static InputStream open(Release.Item item) {
        try {
            return item.content().open();
        } catch (IOException e) {
            throw unreadable(item, e);
        }
    }

    private static void fill(InputStream in, byte[] buffer, int length, Release.Item item) {
        try {
            if (in.readNBytes(buffer, 0, length) < length) {
                throw new IOException("it shrank during the deploy");
            }
        } catch (IOException e) {
            throw unreadable(item, e);
        }
    }

    private static Failure unreadable(Release.Item item, IOException cause) {
        return Failure.failed("cannot read the source of " + item.path(), cause);
    }
}
