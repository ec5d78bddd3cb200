package dev.soop.command.setup;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.soop.base.Failure;
import dev.soop.base.Io;
import dev.soop.definition.SourceFile;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** Puts files into a folder without replacing any. */
record WorkspaceWriter(Path root) {
    /** A project often has its own, and the workspace works without soop's. */
    static final String GITIGNORE = ".gitignore";

    /** Returns the paths that it wrote. One that is there with the same content is passed over, so a run can be repeated. */
    List<String> write(List<SourceFile> files) {
        return Io.get("cannot make a workspace in " + root, () -> {
            List<SourceFile> missing = new ArrayList<>();
            Set<Path> obstacles = new TreeSet<>();
            for (SourceFile file : files) {
                Path target = root.resolve(file.path());
                Path nearest = nearestExisting(target);
                if (!nearest.equals(target) && Files.isDirectory(nearest)) {
                    missing.add(file);
                } else if (!nearest.equals(target) || !(file.path().equals(GITIGNORE) || same(file, target))) {
                    obstacles.add(nearest);
                }
            }
            if (!obstacles.isEmpty()) {
                throw Failure.badInput(
                        "init never overwrites, so it wrote nothing. Name another folder, or move what is in the way:"
                                + obstacles.stream().map(path -> "\n  " + path).collect(joining()));
            }
            for (SourceFile file : missing) {
                create(file, root.resolve(file.path()));
            }
            return missing.stream().map(SourceFile::path).toList();
        });
    }

    /** The path itself, or the closest above it that is there. A link counts, wherever it leads. */
    static Path nearestExisting(Path absolute) {
        return Files.exists(absolute, LinkOption.NOFOLLOW_LINKS)
                ? absolute
                : nearestExisting(requireNonNull(absolute.getParent()));
    }

    private static boolean same(SourceFile file, Path target) throws IOException {
        byte[] wanted = bytes(file);
        return Files.isRegularFile(target)
                && Files.size(target) == wanted.length
                && Arrays.equals(wanted, Files.readAllBytes(target));
    }

    private static void create(SourceFile file, Path target) throws IOException {
        byte[] bytes = bytes(file);
        Files.createDirectories(requireNonNull(target.getParent()));
        Files.write(target, bytes, StandardOpenOption.CREATE_NEW);
        if (file.executable() && !target.toFile().setExecutable(true)) {
            throw new IOException(target + " cannot be made executable");
        }
    }

    private static byte[] bytes(SourceFile file) throws IOException {
        try (InputStream in = file.content().open()) {
            return in.readAllBytes();
        }
    }
}
