package dev.soop.node.release;

import dev.soop.node.Call;
import dev.soop.node.Release;
import dev.soop.node.script.NodeShell;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apiguardian.api.API;

/**
 * The release that a component runs, as one node lists it. The others differ in a few templates at most, and each checks
 * that for itself, so one listing serves them all.
 */
@API(status = API.Status.INTERNAL)
public final class BaseRelease {
    private static final long WORTH_PATCHING = 1 << 20;

    private final String component;
    private final List<String> lines;
    private final Map<String, Integer> positions = new HashMap<>();
    private final Map<String, Optional<BlockDelta>> patches = new HashMap<>();

    /** Patches are held in memory. */
    private long roomForPatches = 16 << 20;

    BaseRelease(String component, String manifest) {
        this.component = component;
        this.lines = manifest.lines().map(line -> line + "\n").toList();
        lines.forEach(line -> positions.put(line, positions.size()));
    }

    /** Empty where the two have so little in common that a whole manifest costs less. */
    Optional<ManifestDelta> deltaTo(String id, List<Release.Item> items) {
        return lines.isEmpty() ? Optional.empty() : ManifestDelta.between(this, id, lines, positions, items);
    }

    /** How to make a large file from its forerunner: that of its path, or of that path with another version number. */
    Optional<BlockDelta> patch(NodeShell shell, ManifestDelta delta, Release.Item item) {
        if (item.size() < WORTH_PATCHING || !shell.remote()) {
            return Optional.empty();
        }
        List<String> candidates = new ArrayList<>(delta.dropped());
        candidates.removeIf(path -> !unnumbered(path).equals(unnumbered(item.path())));
        if (candidates.isEmpty()) {
            return Optional.empty();
        }
        String source = candidates.contains(item.path()) ? item.path() : candidates.get(0);
        synchronized (patches) {
            return patches.computeIfAbsent(
                    item.sha256() + source, absent -> compare(shell, delta.base(), source, item));
        }
    }

    private Optional<BlockDelta> compare(NodeShell shell, String id, String source, Release.Item item) {
        int size = BlockDelta.blockSize(item.size());
        Call.Reply blocks = shell.ask(
                shell.script("blocks", "releases/" + component + "/" + id + "/" + source, String.valueOf(size)),
                NodeShell.TIME_TO_READ);
        Optional<BlockDelta> patch = blocks.status() == 0
                ? BlockDelta.of(source, blocks.output(), item, Math.min(roomForPatches, item.size() / 2))
                : Optional.empty();
        patch.ifPresent(found -> roomForPatches -= found.newBytes());
        return patch;
    }

    private static String unnumbered(String path) {
        return path.replaceAll("[0-9]+", "");
    }
}
