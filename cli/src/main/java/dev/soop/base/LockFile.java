package dev.soop.base;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.apiguardian.api.API;

/** A file whose lock keeps other processes out. The system releases it when its holder ends. */
@API(status = API.Status.INTERNAL)
public final class LockFile {
    private LockFile() {}

    /**
     * Closing the channel releases the lock.
     *
     * @param whenHeld runs before the wait for another process; it may throw in order not to wait
     */
    public static FileChannel acquire(Path file, Runnable whenHeld) throws IOException {
        FileChannel channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        try {
            if (channel.tryLock() == null) {
                whenHeld.run();
                channel.lock();
            }
            return channel;
        } catch (IOException | RuntimeException e) {
            channel.close();
            throw e;
        }
    }
}
