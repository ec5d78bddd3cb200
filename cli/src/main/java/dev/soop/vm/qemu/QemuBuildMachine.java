package dev.soop.vm.qemu;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.base.Failure;
import dev.soop.base.Io;
import dev.soop.base.Parallel;
import dev.soop.node.Script;
import dev.soop.vm.BuildMachine;
import dev.soop.vm.Keystroke;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.imageio.ImageIO;

/** QEMU is detached, or Ctrl-C at a terminal would end it before the screenshot. A watchdog ends it if soop is killed. */
final class QemuBuildMachine implements BuildMachine {
    private static final Duration PATIENCE = Duration.ofSeconds(30);
    private static final Duration BETWEEN_KEYS = Duration.ofMillis(80);
    private static final int HOLD_MILLIS = 20;
    private static final Pattern PPM = Pattern.compile("P6\\s(\\d+)\\s(\\d+)\\s255\\s");

    private final QemuDaemon daemon;
    private final Process watchdog;
    private final Path disk;
    private int sshPort;

    private QemuBuildMachine(QemuDaemon daemon, Process watchdog, Path disk) {
        this.daemon = daemon;
        this.watchdog = watchdog;
        this.disk = disk;
    }

    static BuildMachine start(QemuDaemon daemon, List<String> line, Path disk) throws IOException {
        String script = Script.named(QemuBuildMachine.class, "watchdog").text();
        Process watchdog = daemon.qemu()
                .process(List.of("/bin/sh", "-c", script, "sh", daemon.pidFile().toString()))
                .start();
        QemuBuildMachine machine = new QemuBuildMachine(daemon, watchdog, disk);
        try {
            daemon.start(line);
            try (Qmp qmp = daemon.monitor(PATIENCE)) {
                machine.sshPort = new PortForwards(qmp)
                        .present().stream()
                                .findFirst()
                                .orElseThrow(() -> new IOException("it forwards no port for SSH"))
                                .host();
            }
            return machine;
        } catch (IOException | RuntimeException e) {
            machine.close();
            throw e;
        }
    }

    @Override
    public int sshPort() {
        return sshPort;
    }

    @Override
    public void type(List<Keystroke> keystrokes) {
        try (Qmp qmp = daemon.monitor(PATIENCE)) {
            for (Keystroke keystroke : keystrokes) {
                List<Map<String, Object>> keys =
                        keystroke.keys().stream().map(QemuBuildMachine::key).toList();
                qmp.execute("send-key", Map.of("keys", keys, "hold-time", HOLD_MILLIS));
                Parallel.pause(BETWEEN_KEYS);
            }
        } catch (IOException e) {
            throw Failure.failed("cannot type the boot keys", e);
        }
    }

    /** QEMU marks an extended key with the top bit. */
    private static Map<String, Object> key(int code) {
        return Map.of("type", "number", "data", code >= Keystroke.EXTENDED ? (code & 0x7f) | 0x80 : code);
    }

    @Override
    public boolean running() {
        return Io.get("cannot tell whether QEMU runs", () -> daemon.alive());
    }

    /** By way of PPM, since only some builds of QEMU write PNG. */
    @Override
    public void screenshot(Path file) {
        Path dump = daemon.folder().resolve("screen.ppm");
        try (Qmp qmp = daemon.monitor(PATIENCE)) {
            qmp.execute("screendump", Map.of("filename", dump.toString()));
            ImageIO.write(picture(Files.readAllBytes(dump)), "png", file.toFile());
        } catch (IOException e) {
            throw Failure.failed("cannot take a screenshot", e);
        }
    }

    private static BufferedImage picture(byte[] ppm) throws IOException {
        Matcher header = PPM.matcher(new String(ppm, 0, Math.min(32, ppm.length), UTF_8));
        if (!header.lookingAt()) {
            throw new IOException("QEMU wrote no picture");
        }
        int width = Integer.parseInt(header.group(1));
        int height = Integer.parseInt(header.group(2));
        BufferedImage picture = new BufferedImage(width, height, BufferedImage.TYPE_3BYTE_BGR);
        picture.getRaster().setDataElements(0, 0, width, height, Arrays.copyOfRange(ppm, header.end(), ppm.length));
        return picture;
    }

    @Override
    public Optional<String> guestTools() {
        return Optional.empty();
    }

    @Override
    public Disk disk() {
        return new Disk(disk, "qcow2");
    }

    @Override
    public void close() {
        try (OutputStream unused = watchdog.getOutputStream()) {
            daemon.stop();
            Sockets.forget(daemon.folder());
        } catch (IOException e) {
            throw Failure.failed("cannot stop QEMU", e);
        }
    }
}
