package dev.soop.node.release;

import dev.soop.base.Content;
import dev.soop.base.Failure;
import dev.soop.base.Sha256;
import dev.soop.node.Release;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A file as blocks of an earlier one and new bytes between them, found as rsync finds them. */
final class BlockDelta {
    private final String source;
    private final int size;
    private final Map<String, Integer> blocks = new HashMap<>();
    private final RollingCksum cksum;
    private final List<Piece> pieces = new ArrayList<>();
    private final ByteArrayOutputStream pending = new ByteArrayOutputStream();
    private long newBytes;

    private sealed interface Piece {}

    private record Old(int first, int count) implements Piece {}

    private record New(int size, Content content) implements Piece {}

    /** @param listing what blocks.sh printed */
    private BlockDelta(String source, String listing, int size) {
        this.source = source;
        this.size = size;
        List<String> words = listing.lines().map(line -> line.split(" ", 2)[0]).toList();
        int count = words.size() / 2;
        for (int block = 0; block < count; block++) {
            blocks.putIfAbsent(words.get(count + block), block);
        }
        this.cksum = new RollingCksum(size, words.subList(0, count));
    }

    /** About a thousand blocks, since the node makes a file of each. */
    static int blockSize(long fileSize) {
        return (int) Math.min(4 << 20, Math.max(8 << 10, fileSize >> 10));
    }

    /** Empty if more than {@code most} bytes are new. */
    static Optional<BlockDelta> of(String source, String listing, Release.Item item, long most) {
        BlockDelta delta = new BlockDelta(source, listing, blockSize(item.size()));
        try (InputStream in = item.content().open()) {
            return delta.scan(in, most) ? Optional.of(delta) : Optional.empty();
        } catch (IOException e) {
            throw Failure.failed("cannot read the source of " + item.path(), e);
        }
    }

    long newBytes() {
        return newBytes;
    }

    /** The files from which stage.sh puts {@code path} together. Their names begin with {@code name}. */
    List<Release.Item> instructions(String name, String path) {
        List<Release.Item> items = new ArrayList<>();
        StringBuilder recipe = new StringBuilder(path + "\n" + source + "\n" + size + "\n");
        for (Piece piece : pieces) {
            if (piece instanceof Old old) {
                recipe.append(old.first() + " " + old.count() + "\n");
            } else if (piece instanceof New bytes) {
                String file = name + "." + items.size();
                items.add(new Release.Item(file, 0600, bytes.size(), "", bytes.content()));
                recipe.append(file + "\n");
            }
        }
        items.add(Release.Item.of(name + ".patch", 0600, recipe.toString()));
        return items;
    }

    private boolean scan(InputStream in, long most) throws IOException {
        byte[] buffer = new byte[4 * size];
        int start = 0;
        int end = 0;
        while (newBytes <= most) {
            if (end - start < 2 * size) {
                System.arraycopy(buffer, start, buffer, 0, end - start);
                end -= start;
                start = 0;
                end += in.readNBytes(buffer, end, buffer.length - end);
            }
            if (end - start < size) {
                addNew(buffer, start, end);
                endNew();
                return newBytes <= most;
            } else if (addOld(buffer, start)) {
                start += size;
            } else {
                int next = cksum.next(buffer, start, end);
                addNew(buffer, start, next);
                start = next;
            }
        }
        return false;
    }

    private boolean addOld(byte[] buffer, int start) {
        MessageDigest digest = Sha256.start();
        digest.update(buffer, start, size);
        Integer block = blocks.get(Sha256.finish(digest));
        if (block == null) {
            return false;
        }
        endNew();
        int last = pieces.size() - 1;
        if (last >= 0 && pieces.get(last) instanceof Old run && run.first() + run.count() == block) {
            pieces.set(last, new Old(run.first(), run.count() + 1));
        } else {
            pieces.add(new Old(block, 1));
        }
        return true;
    }

    private void addNew(byte[] buffer, int start, int end) {
        pending.write(buffer, start, end - start);
        newBytes += end - start;
    }

    private void endNew() {
        if (pending.size() > 0) {
            pieces.add(new New(pending.size(), Content.of(pending.toByteArray())));
            pending.reset();
        }
    }
}
