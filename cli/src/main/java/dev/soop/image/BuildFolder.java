package dev.soop.image;

import static java.util.stream.Collectors.joining;

import dev.soop.base.Caller;
import dev.soop.base.ExitCode;
import dev.soop.base.Failure;
import dev.soop.base.Folders;
import dev.soop.base.LockFile;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;

/** The folder in which one image is built, by one build at a time. The logs stay; the machine's files do not. */
record BuildFolder(Path folder, FileChannel lock) implements Closeable {
    private static final String LOG = "build.log";

    static BuildFolder open(Caller caller, String name) throws IOException {
        Path folder =
                Files.createDirectories(caller.soopHome().resolve("builds").resolve(name));
        Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwx------"));
        FileChannel lock = LockFile.acquire(folder.resolve("lock"), () -> {
            throw new Failure(
                    ExitCode.LOCKED,
                    "another soop is building " + name + ". Wait for it; its log is " + folder.resolve(LOG) + ".");
        });
        BuildFolder opened = new BuildFolder(folder, lock);
        try {
            for (Path old : List.of(opened.work(), opened.log(), opened.console(), opened.screenshot())) {
                Folders.delete(old);
            }
            Files.createDirectory(opened.work());
            return opened;
        } catch (IOException | RuntimeException e) {
            lock.close();
            throw e;
        }
    }

    Path work() {
        return folder.resolve("work");
    }

    Path log() {
        return folder.resolve(LOG);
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
