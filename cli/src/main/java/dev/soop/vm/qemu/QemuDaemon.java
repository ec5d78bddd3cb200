package dev.soop.vm.qemu;

import dev.soop.base.Backoff;
import dev.soop.base.Sha256;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** A QEMU process that outlives soop, found again by the files {@code NAME.pid} and {@code NAME.qmp} in its folder. */
record QemuDaemon(Qemu qemu, Path folder, String name) {
    private static final Duration TIME_TO_END = Duration.ofSeconds(30);

    /** Returns once it has opened its files and listens. */
    void start(List<String> line) throws IOException {
        List<String> whole = new ArrayList<>(line);
        whole.addAll(1, List.of("-name", mark()));
        whole.addAll(Qmp.listen(socket()));
        whole.addAll(List.of("-pidfile", pidFile().toString(), "-daemonize"));
        qemu.run(whole);
    }

    boolean alive() throws IOException {
        return process().isPresent();
    }

    Qmp monitor(Duration patience) throws IOException {
        return Qmp.connect(socket(), patience);
    }

    /** Returns once its disk and ports are free. */
    void stop() throws IOException {
        Optional<ProcessHandle> process = process();
        if (process.isEmpty()) {
            return;
        }
        // QEMU holds a lock on this file to its last moment. A process id may live on as a zombie.
        try (FileChannel held = FileChannel.open(pidFile(), StandardOpenOption.WRITE)) {
            process.get().destroy();
            if (!released(held)) {
                process.get().destroyForcibly();
                if (!released(held)) {
                    throw new IOException("process " + process.get().pid() + " does not end");
                }
            }
        } catch (NoSuchFileException e) {
            // It has just ended by itself.
        }
    }

    private static boolean released(FileChannel file) throws IOException {
        Backoff backoff = Backoff.steady(Duration.ofMillis(20), TIME_TO_END);
        do {
            try (FileLock lock = file.tryLock()) {
                if (lock != null) {
                    return true;
                }
            }
        } while (backoff.pauseUnlessOver());
        return false;
    }

    /** After a reboot of the host, the number in the file may be anyone's. */
    private Optional<ProcessHandle> process() throws IOException {
        try {
            String pid = Files.readString(pidFile()).strip();
            String mark = mark();
            return !pid.matches("\\d{1,9}")
                    ? Optional.empty()
                    : ProcessHandle.of(Long.parseLong(pid))
                            .filter(found ->
                                    found.info().commandLine().orElse("").contains(mark));
        } catch (NoSuchFileException e) {
            return Optional.empty();
        }
    }

    private String mark() throws IOException {
        Path real = folder.toRealPath();
        return "soop-" + real.getFileName() + "-" + Sha256.of(real + "/" + name).substring(0, 12);
    }

    Path pidFile() {
        return folder.resolve(name + ".pid");
    }

    private Path socket() {
        return folder.resolve(name + ".qmp");
    }
}
