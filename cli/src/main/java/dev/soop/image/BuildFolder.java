package dev.soop.image;

import static java.util.stream.Collectors.joining;

import dev.soop.base.Caller;
import dev.soop.base.ExitCode;
import dev.soop.base.Failure;
import dev.soop.base.Folders;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;

/** The folder in which one image is built, by one build at a time. The logs stay; the machine's files do not. */
final class BuildFolder implements Closeable {
    private final Path folder;
    private final FileChannel lock;

    private BuildFolder(Path folder, FileChannel lock) {
        this.folder = folder;
        this.lock = lock;
    }

    static BuildFolder open(Caller caller, String name) throws IOException {
        Path folder =
                Files.createDirectories(caller.soopHome().resolve("builds").resolve(name));
        Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwx------"));
        FileChannel lock =
                FileChannel.open(folder.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        BuildFolder buildFolder = new BuildFolder(folder, lock);
        try {
            if (lock.tryLock() == null) {
                throw new Failure(
                        ExitCode.LOCKED,
                        "another soop is building " + name + ". Wait for it; its log is " + buildFolder.log() + ".");
            }
            for (Path old :
                    List.of(buildFolder.work(), buildFolder.log(), buildFolder.console(), buildFolder.screenshot())) {
                Folders.delete(old);
            }
            Files.createDirectory(buildFolder.work());
            return buildFolder;
        } catch (IOException | RuntimeException e) {
            lock.close();
            throw e;
        }
    }

    Path work() {
        return folder.resolve("work");
    }

    Path log() {
        return folder.resolve("build.log");
    }

    Path console() {
        return folder.resolve("console.log");
    }

    Path screenshot() {
        return folder.resolve("screen.png");
    }

    /** Where to look after a failure. */
    String evidence() {
        return Stream.of(screenshot(), log(), console())
                .filter(file -> file.toFile().length() > 0)
                .map(file -> "\n  " + file)
                .collect(joining("", "See:", ""));
    }

    @Override
    public void close() throws IOException {
        try (lock) {
            Folders.delete(work());
        }
    }
}
