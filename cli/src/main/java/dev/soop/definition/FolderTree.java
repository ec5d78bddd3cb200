package dev.soop.definition;

import dev.soop.base.Failure;
import dev.soop.base.Folders;
import dev.soop.base.StampedFile;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;

/** The service-definitions/ folder of a workspace. */
record FolderTree(Path root) implements SourceTree {
    @Override
    public List<SourceFile> find(String folder, String path, Consumer<String> refusals) {
        try {
            Path start = root.resolve(folder).resolve(path);
            if (!Files.exists(start, LinkOption.NOFOLLOW_LINKS)) {
                start = root.resolve(folder).resolve(Normalizer.normalize(path, Normalizer.Form.NFD));
            }
            if (!Files.exists(start, LinkOption.NOFOLLOW_LINKS)) {
                return List.of();
            }
            Walk walk = new Walk(folder, root.resolve(folder).toRealPath(), refusals);
            walk.follow(start, path);
            return List.copyOf(walk.found.values());
        } catch (InvalidPathException e) {
            refusals.accept(SourcePaths.quote(path) + " cannot be named in this locale. Set LC_ALL=C.UTF-8.");
        } catch (IOException e) {
            refusals.accept(SourcePaths.quote(path) + " cannot be read: " + Failure.describe(e));
        }
        return List.of();
    }

    @Override
    public List<String> namesIn(String folder) {
        String[] names = new File(root.toFile(), folder).list();
        return names == null
                ? List.of()
                : Arrays.stream(names)
                        .filter(name -> !name.startsWith("."))
                        .sorted()
                        .toList();
    }

    private static final class Walk {
        private final String folder;
        private final Path boundary;
        private final Consumer<String> refusals;
        private final Map<String, SourceFile> found = new TreeMap<>();
        private final Set<Path> entered = new HashSet<>();
        private int folders;

        Walk(String folder, Path boundary, Consumer<String> refusals) {
            this.folder = folder;
            this.boundary = boundary;
            this.refusals = refusals;
        }

        void follow(Path file, String path) throws IOException {
            if (!Files.exists(file)) {
                refuse(path, SourcePaths.flaw(path).orElse("is a link to nothing."));
                return;
            }
            Path real = file.toRealPath();
            if (real.startsWith(boundary)) {
                visit(real, path);
            } else {
                refuse(
                        path,
                        "leads out of " + Workspace.SERVICES + "/" + folder + " through a link. Copy it in instead.");
            }
        }

        /** @param place has no link in the folders above it */
        private void visit(Path place, String path) throws IOException {
            if (found.size() > Limits.FILES || folders > Limits.FILES) {
                throw new IOException("it holds more than the limit of " + Limits.FILES + " files or folders.");
            }
            Optional<String> flaw = SourcePaths.flaw(path);
            if (flaw.isPresent()) {
                refuse(path, flaw.get());
                return;
            }
            StampedFile file = StampedFile.of(place);
            if (file.isLink()) {
                follow(place, path);
            } else if (file.isFolder()) {
                enter(place, path);
            } else if (!file.isRegular()) {
                refuse(path, "is neither a file nor a folder.");
            } else if (!Files.isReadable(place)) {
                refuse(path, "cannot be read: permission denied.");
            } else if (found.put(path, new SourceFile(folder + "/" + path, (file.mode() & 0100) != 0, file)) != null) {
                refuse(path, "is there twice, with its accents encoded in two ways. Remove one.");
            }
        }

        private void enter(Path directory, String path) throws IOException {
            if (!entered.add(directory)) {
                refuse(path, "is a link to a folder that holds it.");
                return;
            }
            folders++;
            for (Path child : Folders.list(directory)) {
                String name = SourcePaths.composed(child.getFileName().toString());
                if (!SourcePaths.isSkipped(name)) {
                    visit(child, SourcePaths.join(path, name));
                }
            }
            entered.remove(directory);
        }

        private void refuse(String path, String reason) {
            refusals.accept(SourcePaths.quote(path) + " " + reason);
        }
    }
}
