package dev.soop.node.release;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.base.Sha256;
import dev.soop.node.Release;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * How a release differs from the one that runs.
 *
 * @param base the id of the one that runs
 * @param edits a sed script that turns its manifest into the one with {@code digest}
 * @param dropped the paths of its files that go or change
 */
record ManifestDelta(
        BaseRelease from, String base, String edits, String digest, List<Release.Item> changed, List<String> dropped) {
    /** sed tries each command on each line. */
    private static final int MOST_EDITS = 4000;

    static Optional<ManifestDelta> between(
            BaseRelease from, String base, List<String> old, Map<String, Integer> positions, List<Release.Item> items) {
        MessageDigest digest = Sha256.start();
        StringBuilder edits = new StringBuilder();
        List<Release.Item> changed = new ArrayList<>();
        BitSet kept = new BitSet();
        for (Release.Item item : items) {
            String line = item.line();
            digest.update(line.getBytes(UTF_8));
            int position = positions.getOrDefault(line, -1);
            if (position >= kept.length()) {
                kept.set(position);
            } else {
                changed.add(item);
                edits.append(kept.isEmpty() ? "1i\\\n" : kept.length() + "a\\\n")
                        .append(line);
            }
        }
        List<String> dropped = new ArrayList<>();
        for (int at = kept.nextClearBit(0); at < old.size(); at = kept.nextClearBit(at + 1)) {
            String[] words = old.get(at).split("[ \n]", 3);
            edits.append(at + 1).append("d\n");
            dropped.add(words[words.length - 1].replace("\n", ""));
        }
        return changed.size() + dropped.size() > MOST_EDITS
                ? Optional.empty()
                : Optional.of(new ManifestDelta(from, base, edits.toString(), Sha256.finish(digest), changed, dropped));
    }
}
