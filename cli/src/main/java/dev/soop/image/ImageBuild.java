package dev.soop.image;

import static java.util.stream.Collectors.joining;

import dev.soop.base.Caller;
import dev.soop.base.Failure;
import dev.soop.base.Io;
import dev.soop.base.Redactor;
import dev.soop.definition.BootKeys;
import dev.soop.definition.ImageDefinition;
import dev.soop.definition.Placeholders;
import dev.soop.image.export.Export;
import dev.soop.vm.Blueprint;
import dev.soop.vm.BuildMachine;
import dev.soop.vm.ImageHardware;
import dev.soop.vm.ImageStore;
import dev.soop.vm.StoredImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;

/** Turns a definition into the next version of its image. Whatever happens, no machine is left. */
public final class ImageBuild {
    /** @param built false if the store had the image already */
    public record Outcome(StoredImage image, boolean built) {}

    private final Caller caller;
    private final Order order;
    private final Watcher watcher;
    private final Redactor redactor;

    public ImageBuild(Caller caller, Order order, Watcher watcher, Redactor redactor) {
        this.caller = caller;
        this.order = order;
        this.watcher = watcher;
        this.redactor = redactor;
    }

    public Outcome run(boolean force) {
        String name = order.image().name();
        return Io.get("cannot build " + name, () -> {
            checkBootKeys();
            String fingerprint = order.fingerprint();
            Optional<StoredImage> stored = force ? Optional.empty() : store().newestFrom(name, fingerprint);
            if (stored.isPresent()) {
                stored.get().kinds().forEach(stored.get()::file);
                return new Outcome(stored.get(), false);
            } else if (!order.builder().workshop().installed()) {
                throw Failure.badInput("the builder " + order.builder().name()
                        + " is not installed, or not on the PATH. Install it, or choose another with --builder.");
            }
            // A store that cannot be written to should not show only after the install.
            store().draft(name).close();
            Path iso = new IsoCache(caller.soopHome().resolve("isos"), caller, watcher).get(order.iso());
            return new Outcome(build(iso, fingerprint), true);
        });
    }

    private void checkBootKeys() {
        for (BootKeys.Step step : order.image().boot()) {
            if (step instanceof BootKeys.Type type
                    && !BootKeys.canType(Placeholders.fill(type.text(), order.values()))) {
                throw Failure.badInput("a variable in the boot keys \"" + type.text()
                        + "\" holds a character that a US keyboard lacks. Use ASCII.");
            }
        }
    }

    private StoredImage build(Path iso, String fingerprint) throws IOException {
        try (BuildDeadline deadline = new BuildDeadline();
                BuildFolder buildFolder = BuildFolder.open(caller, order.image().name());
                BuildLog log = new BuildLog(buildFolder.log(), watcher, redactor)) {
            BuildCredentials credentials = BuildCredentials.generate();
            Blueprint blueprint = blueprint(iso, credentials, buildFolder);
            try {
                log.step("starting a machine on " + order.builder().name());
                try (BuildMachine machine = order.builder().workshop().start(blueprint)) {
                    install(machine, credentials, buildFolder, log, deadline);
                    BuildMachine.Disk disk = machine.disk();
                    return deadline.interruptibly(() -> export(disk, fingerprint, log));
                }
            } catch (Failure failure) {
                throw explained(failure, buildFolder, log, deadline);
            }
        }
    }

    private Blueprint blueprint(Path iso, BuildCredentials credentials, BuildFolder buildFolder) throws IOException {
        ImageDefinition image = order.image();
        Map<String, String> values = new HashMap<>(order.values());
        values.putAll(credentials.variables());
        credentials.hideFrom(redactor);
        InstallMedia media = InstallMedia.prepare(iso, image.answers(), values, buildFolder.work());
        return new Blueprint(
                "soop-build-" + image.name() + "-"
                        + UUID.randomUUID().toString().substring(0, 8),
                buildFolder.work(),
                image.osType(),
                order.cpus(),
                image.memoryMiB(),
                image.diskMiB(),
                media.installer(),
                media.cd(),
                media.floppy(),
                buildFolder.console(),
                order.network());
    }

    private void install(
            BuildMachine machine,
            BuildCredentials credentials,
            BuildFolder buildFolder,
            BuildLog log,
            BuildDeadline deadline)
            throws IOException {
        Path keyFile = Files.createTempFile(buildFolder.work(), "login", ".pem");
        Files.writeString(keyFile, credentials.login().privateHalf().reveal());
        OsInstall osInstall = new OsInstall(order, machine, log);
        try {
            deadline.within(
                    order.timeout(),
                    () -> osInstall.run(caller, credentials.host().publicHalf(), keyFile));
        } catch (Failure failure) {
            try {
                if (machine.running()) {
                    machine.screenshot(buildFolder.screenshot());
                }
            } catch (Failure noPicture) {
                log.warn(Failure.describe(noPicture));
            }
            if (deadline.reason().equals(Optional.of(BuildDeadline.Reason.DEADLINE))) {
                throw Failure.failed(
                        "timed out after %ds while %s\nIf the machine is only slow, pass a longer --timeout."
                                .formatted(order.timeout().toSeconds(), osInstall.state()));
            }
            throw failure;
        }
    }

    private StoredImage export(BuildMachine.Disk disk, String fingerprint, BuildLog log) {
        ImageDefinition image = order.image();
        ImageHardware hardware = new ImageHardware(image.osType(), image.cpus(), image.memoryMiB());
        Export.Result result = new Export(caller, store(), log::step)
                .run(disk.file(), disk.format(), new Export.Order(image.name(), fingerprint, hardware));
        result.warnings().forEach(log::warn);
        return result.image();
    }

    private Failure explained(Failure failure, BuildFolder buildFolder, BuildLog log, BuildDeadline deadline) {
        boolean signalled = deadline.reason().equals(Optional.of(BuildDeadline.Reason.SIGNAL));
        String reason = Stream.concat(
                        Stream.of(signalled ? "interrupted." : Failure.describe(failure)),
                        Stream.of(failure.getSuppressed()).map(Failure::describe))
                .collect(joining("\n"));
        log.note("failed: " + reason);
        return new Failure(failure.exitCode(), reason + "\n" + buildFolder.evidence(), failure);
    }

    private ImageStore store() {
        return ImageStore.of(caller);
    }
}
