package dev.soop.provider.vm;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.soop.base.Failure;
import dev.soop.base.LockFile;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.function.Supplier;

/**
 * Lets one run at a time change a domain's VMs. The domain's own lock cannot: it is on nodes that must run first. The
 * system ends this one with its holder.
 */
record DomainMutex(Path file, Runnable whenWaiting) {
    <T> T holding(Supplier<T> work) {
        // A file's lock belongs to the whole process, whose threads must take turns by other means.
        synchronized (file.toString().intern()) {
            try {
                while (true) {
                    try (FileChannel channel = lock()) {
                        // Each holder deletes the file and then marks it, for those who had opened it by then.
                        if (channel.size() == 0) {
                            return finish(work, channel);
                        }
                    }
                }
            } catch (IOException e) {
                throw Failure.failed("cannot lock " + file, e);
            }
        }
    }

    private <T> T finish(Supplier<T> work, FileChannel channel) throws IOException {
        try {
            return work.get();
        } finally {
            Files.deleteIfExists(file);
            channel.write(UTF_8.encode("deleted"));
        }
    }

    private FileChannel lock() throws IOException {
        // The VMs' disks and keys are below it.
        Files.createDirectories(
                requireNonNull(file.getParent()),
                PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
        return LockFile.acquire(file, whenWaiting);
    }
}
