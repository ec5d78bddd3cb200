package dev.soop.command.deploy;

import dev.soop.base.Folders;
import dev.soop.base.Parallel;
import dev.soop.definition.Limits;
import dev.soop.definition.SourcePaths;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Waits for a deploy's inputs to change. It polls, since the JDK's own watching does too on macOS, and sees nothing on
 * the mounted folders of containers and WSL.
 */
final class FileWatcher {
    private static final Duration QUIET = Duration.ofMillis(300);

    /** What editors leave beside a file, beyond the files that no artifact takes. */
    private static final Pattern EDITOR_FILES = Pattern.compile(
            "\\..*\\.sw[a-p]|\\..*\\.swx|4913|\\.#.*|#.*#|.*___jb_(tmp|old|bak)___|.*\\.kate-swp|\\.goutputstream-.*");

    private final Supplier<Set<Path>> inputs;
    private Set<Path> roots = Set.of();
    private Map<Path, Object> marked = Map.of();

    FileWatcher(Supplier<Set<Path>> inputs) {
        this.inputs = inputs;
    }

    /** Call before the deploy reads anything, so that a change during it counts. */
    void mark() {
        Set<Path> wanted = inputs.get();
        do {
            roots = wanted;
            marked = scan();
            // A definition that changed just before the scan may name other files.
            wanted = inputs.get();
        } while (!wanted.equals(roots));
    }

    /** Returns the files that differ from the mark, once they have stopped changing. */
    List<Path> awaitChange() {
        Map<Path, Object> last = marked;
        while (true) {
            long start = System.nanoTime();
            Map<Path, Object> now = scan();
            if (now.equals(last) && !now.equals(marked)) {
                return differences(now);
            }
            last = now;
            // A large tree gets a tenth of a core at most.
            Parallel.pause(QUIET.plusNanos(9 * (System.nanoTime() - start)));
        }
    }

    List<Path> differences(Map<Path, Object> now) {
        return Stream.concat(marked.keySet().stream(), now.keySet().stream())
                .distinct()
                .filter(file -> !Objects.equals(marked.get(file), now.get(file)))
                .sorted()
                .toList();
    }

    Map<Path, Object> scan() {
        Map<Path, Object> files = new HashMap<>();
        Set<Path> entered = new HashSet<>();
        roots.forEach(root -> visit(root, files, entered));
        return files;
    }

    /** A folder's own times are left out, since editors' files change them. */
    private static void visit(Path path, Map<Path, Object> files, Set<Path> entered) {
        try {
            if (!Files.isDirectory(path)) {
                files.put(path, Files.readAttributes(path, "unix:size,lastModifiedTime,ctime,ino,mode"));
            } else if (entered.size() <= Limits.FILES && entered.add(path.toRealPath())) {
                for (Path child : Folders.list(path)) {
                    String name = String.valueOf(child.getFileName());
                    if (!SourcePaths.isSkipped(name)
                            && !EDITOR_FILES.matcher(name).matches()) {
                        visit(child, files, entered);
                    }
                }
            }
        } catch (IOException | UncheckedIOException e) {
            // Absent or unreadable, and so left out: it counts as changed once that ends.
        }
    }
}
