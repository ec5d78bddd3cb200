package dev.soop.vm.virtualbox;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.base.Backoff;
import dev.soop.base.Failure;
import dev.soop.base.Folders;
import dev.soop.base.Io;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A machine in VirtualBox, which need not exist. It goes by UUID, because names are not unique and users change them.
 *
 * @param folder holds the machine's files, and the media that are its alone
 */
record VirtualBoxVm(VBoxManage vbox, String uuid, Path folder) {
    private static final Pattern LISTED = Pattern.compile("(?m)^\"(.*)\" \\{([-0-9a-f]{36})}$");

    /** Begins each value in extradata, since the words around it are translated. The digit is the format. */
    private static final String MARK = "soop1:";

    /** The UUID follows from the folder, so a machine is found again even when its settings cannot be read. */
    static VirtualBoxVm in(VBoxManage vbox, Path folder) {
        Path real = RealPath.of(folder);
        return new VirtualBoxVm(
                vbox, UUID.nameUUIDFromBytes(real.toString().getBytes(UTF_8)).toString(), real);
    }

    /** The names of all machines, by UUID. */
    static Map<String, String> registered(VBoxManage vbox) {
        Map<String, String> names = new LinkedHashMap<>();
        LISTED.matcher(vbox.list("vms")).results().forEach(line -> names.put(line.group(2), line.group(1)));
        return names;
    }

    /** Where VirtualBox writes settings, logs and snapshots. */
    Path files() {
        return folder.resolve("virtualbox");
    }

    /** The options that give a new machine its identity and place. */
    List<String> registration(String name, String group) {
        return List.of(
                "--name", name, "--uuid", uuid, "--groups", group, "--basefolder", files().toString(), "--register");
    }

    void run(String command, String... arguments) {
        run(command, List.of(arguments));
    }

    void run(String command, List<String> arguments) {
        vbox.run(Stream.concat(Stream.of(command, uuid), arguments.stream()).toList());
    }

    /** Empty if there is no such machine. */
    Optional<MachineInfo> find() {
        VBoxResult reply = vbox.read(given -> absent(given) || whole(given), "showvminfo", uuid, "--machinereadable");
        return absent(reply) ? Optional.empty() : Optional.of(MachineInfo.parse(reply.output()));
    }

    private static boolean absent(VBoxResult reply) {
        return reply.says("VBOX_E_OBJECT_NOT_FOUND") && reply.output().isBlank();
    }

    private static boolean whole(VBoxResult reply) {
        MachineInfo info = MachineInfo.parse(reply.output());
        return !reply.failed() && (info.inaccessible() || !info.state().isEmpty());
    }

    /** Waits for what VirtualBox is doing to the machine, which an interrupted run may have begun. */
    MachineInfo settled() {
        MachineInfo info = await(MachineInfo::settled, vbox.timeouts().copy());
        if (!info.settled()) {
            throw Failure.failed("VirtualBox is stuck with the machine " + info.get("name") + " in the state "
                    + info.state() + ". End its process VBoxHeadless.");
        }
        return info;
    }

    /** Gives a machine that has stopped the time to let go of its disks and ports. */
    MachineInfo released() {
        return await(info -> info.off() && !info.inSession(), vbox.timeouts().locked());
    }

    private MachineInfo await(Predicate<MachineInfo> wanted, Duration limit) {
        Supplier<MachineInfo> info =
                () -> find().orElseThrow(() -> Failure.failed("VirtualBox no longer has the machine in " + folder));
        return Backoff.steady(vbox.timeouts().pause(), limit).until(info, wanted);
    }

    void start() {
        run("startvm", "--type", "headless");
    }

    void powerOff() {
        if (!settled().off()) {
            List<String> line = List.of("controlvm", uuid, "poweroff");
            VBoxResult reply = vbox.attempt(line);
            // The guest may have been quicker, which makes the command fail.
            if (!(reply.failed() ? settled() : released()).off()) {
                throw vbox.failure(line, reply);
            }
        }
    }

    /** Empty if it is not set. */
    String note(String key) {
        String reply = vbox.read(given -> !given.failed() && !given.output().isBlank(), "getextradata", uuid, key)
                .output();
        Matcher value = Pattern.compile("soop\\d+:").matcher(reply);
        if (!value.find()) {
            return "";
        } else if (!value.group().equals(MARK)) {
            throw Failure.badInput("the machine " + uuid + " in VirtualBox was made by a newer soop. Upgrade soop.");
        }
        return reply.substring(value.end()).stripTrailing();
    }

    void note(String key, String value) {
        run("setextradata", key, MARK + value);
    }

    /** The machine's settings file if it holds this note, whether or not VirtualBox knows the machine. */
    Optional<Path> settingsWith(String key) {
        try (Stream<Path> tree = Files.walk(files())) {
            for (Path file :
                    tree.filter(path -> path.toString().endsWith(".vbox")).toList()) {
                if (Files.readString(file).contains("name=\"" + key + "\"")) {
                    return Optional.of(file);
                }
            }
            return Optional.empty();
        } catch (NoSuchFileException e) {
            return Optional.empty();
        } catch (IOException | UncheckedIOException e) {
            throw Failure.failed("cannot read a machine's files", e);
        }
    }

    /**
     * Removes the machine in any state, and has VirtualBox forget the media in its folder. Of the files it deletes only
     * {@link #files}: VirtualBox's own {@code --delete} would also take a disk that the user has attached.
     */
    void remove() {
        if (find().isPresent()) {
            powerOff();
            vbox.run(List.of("unregistervm", uuid), reply -> find().isPresent());
        }
        new MediaRegistry(vbox).forget(file -> file.startsWith(folder));
        Io.run("cannot delete a machine's files", () -> Folders.delete(files()));
    }
}
