package dev.soop.base;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.UUID;

/** Replaces a file in one step: a reader, also after a crash, finds the old bytes or the new. */
public final class AtomicFile {
    private AtomicFile() {}

    /** Only this user can read it, from its first moment, whatever the umask and whatever it replaces. */
    public static void writePrivate(Path file, byte[] bytes) throws IOException {
        write(file, bytes, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
    }

    public static void write(Path file, byte[] bytes, FileAttribute<?>... attributes) throws IOException {
        Path draft = Files.createFile(file.resolveSibling("." + UUID.randomUUID()), attributes);
        try {
            Files.write(draft, bytes, StandardOpenOption.SYNC);
            Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(draft);
        }
    }
}
