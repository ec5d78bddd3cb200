package dev.soop.vm.qemu;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.base.AtomicFile;
import dev.soop.base.Failure;
import dev.soop.base.Folders;
import dev.soop.base.Json;
import dev.soop.vm.Hypervisor;
import dev.soop.vm.ImageKind;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** One VM: a folder with its disk, hardware and label, and a process while it runs. */
record QemuVm(Qemu qemu, Path folder, NetworkHub hub) {
    private static final Duration STATUS_TIMEOUT = Duration.ofSeconds(5);
    private static final Duration PATIENCE = Duration.ofMinutes(1);
    private static final Duration TIME_TO_SAVE = Duration.ofMinutes(30);

    void create(Hypervisor.Spec spec) throws IOException {
        qemu.emulator();
        Path base = spec.image().file(ImageKind.QCOW2).toAbsolutePath();
        qemu.img("create", "-q", "-f", "qcow2", "-F", "qcow2", "-b", base.toString(), disk().toString());
        write("hardware.json", Json.line(Hardware.of(spec)));
    }

    String label() throws IOException {
        return read("label.json").orElse("");
    }

    void label(String label) throws IOException {
        write("label.json", label);
    }

    boolean running() throws IOException {
        if (!daemon().alive()) {
            return false;
        }
        try (Qmp qmp = daemon().monitor(STATUS_TIMEOUT)) {
            return running(qmp);
        } catch (IOException e) {
            // It answers nobody while it takes a snapshot.
            return daemon().alive();
        }
    }

    private static boolean running(Qmp qmp) throws IOException {
        return qmp.execute("query-status") instanceof Map<?, ?> status && Boolean.TRUE.equals(status.get("running"));
    }

    void start(List<Hypervisor.Forward> forwards) throws IOException {
        if (!daemon().alive()) {
            launch();
        }
        Files.deleteIfExists(folder.resolve("resume"));
        try (Qmp qmp = daemon().monitor(PATIENCE)) {
            new PortForwards(qmp).set(forwards);
            if (!running(qmp)) {
                qmp.execute("cont");
            }
        }
    }

    private void launch() throws IOException {
        Hardware hardware = Hardware.read(folder.resolve("hardware.json"));
        List<String> line = hardware.commandLine(qemu, disk(), hub, String.valueOf(folder.getFileName()));
        Optional<String> snapshot = read("resume");
        if (snapshot.isPresent()) {
            try {
                daemon().start(Stream.concat(line.stream(), Stream.of("-loadvm", snapshot.get()))
                        .toList());
                return;
            } catch (Failure e) {
                // Another QEMU or accelerator may not take the saved memory. The disk alone still boots.
                qemu.img("snapshot", "-a", snapshot.get(), disk().toString());
            }
        }
        daemon().start(line);
    }

    void stop() throws IOException {
        daemon().stop();
    }

    void snapshot(String name) throws IOException {
        monitor("savevm " + tag(name));
    }

    void restore(String name) throws IOException {
        if (!has(name)) {
            throw new IOException(disk() + " holds no such snapshot");
        }
        write("resume", tag(name));
    }

    void deleteSnapshot(String name) throws IOException {
        if (daemon().alive()) {
            monitor("delvm " + tag(name));
        } else if (has(name)) {
            qemu.img("snapshot", "-d", tag(name), disk().toString());
        }
    }

    void destroy() throws IOException {
        stop();
        Files.deleteIfExists(folder.resolve("label.json"));
        Sockets.forget(folder);
        Folders.delete(folder);
    }

    private boolean has(String snapshot) {
        return List.of(qemu.img("snapshot", "-l", disk().toString()).split("\\s+"))
                .contains(tag(snapshot));
    }

    private void monitor(String command) throws IOException {
        try (Qmp qmp = daemon().monitor(TIME_TO_SAVE)) {
            String complaint = qmp.human(command);
            if (!complaint.isEmpty()) {
                throw new IOException(complaint);
            }
        }
    }

    /** QEMU would take a name of digits for a snapshot's number. */
    private static String tag(String snapshot) {
        return "soop-" + snapshot;
    }

    private Optional<String> read(String file) throws IOException {
        try {
            return Optional.of(Files.readString(folder.resolve(file)));
        } catch (NoSuchFileException e) {
            return Optional.empty();
        }
    }

    private void write(String file, String text) throws IOException {
        AtomicFile.write(folder.resolve(file), text.getBytes(UTF_8));
    }

    private Path disk() {
        return folder.resolve("disk.qcow2");
    }

    private QemuDaemon daemon() {
        return new QemuDaemon(qemu, folder, "vm");
    }
}
