package dev.soop.definition;

import dev.soop.definition.yaml.Scalars;
import dev.soop.definition.yaml.Value;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apiguardian.api.API;

/**
 * Nodes are virtual machines on this computer.
 *
 * @param name qemu or virtualbox
 * @param image NAME or NAME@VERSION in the image store
 * @param outside whether guests may connect to anything but their domain's nodes
 */
public record VmSettings(
        String name,
        String image,
        Map<String, Size> sizes,
        SshSettings ssh,
        List<String> authorizedKeys,
        boolean outside,
        Duration bootTimeout)
        implements ProviderSettings {
    @API(status = API.Status.INTERNAL)
    public static final List<String> KEYS = List.of("image", "sizes", "ssh", "bootTimeout");

    @API(status = API.Status.INTERNAL)
    public static final List<String> QEMU_KEYS =
            Stream.concat(KEYS.stream(), Stream.of("outside")).toList();

    private static final Map<String, Size> USUAL_SIZES =
            Map.of("small", new Size(1, 1024), "medium", new Size(2, 2048), "large", new Size(4, 4096));
    private static final Pattern MEMORY = Pattern.compile("(?i)([0-9]{1,7}(?:\\.[0-9]{1,3})?) ?([mg])(i?b)?");

    public record Size(int cpus, int memoryMegabytes) {}

    @API(status = API.Status.INTERNAL)
    public static VmSettings qemu(Value file, Workspace workspace) {
        return read("qemu", file, workspace, Scalars.flag(file.get("outside")).orElse(true));
    }

    @API(status = API.Status.INTERNAL)
    public static VmSettings virtualBox(Value file, Workspace workspace) {
        return read("virtualbox", file, workspace, true);
    }

    private static VmSettings read(String name, Value file, Workspace workspace, boolean outside) {
        Map<String, Size> sizes = new TreeMap<>(USUAL_SIZES);
        for (Value size : file.get("sizes").withKeys(Role.SIZES).entries()) {
            sizes.computeIfPresent(size.name(), (key, usual) -> size(size.withKeys("cpus", "memory"), usual));
        }
        Value block = file.get("ssh").withKeys("user", "key", "timeout", "authorizedKeys");
        SshSettings ssh = CloudSettings.ssh(block, workspace);
        // An emulated guest that is busy stays silent for longer than a real host.
        Duration timeout = block.get("timeout").given() ? ssh.timeout() : Duration.ofMinutes(1);
        return new VmSettings(
                name,
                Scalars.matching(
                                file.require("image"),
                                "the name of a stored image, such as debian-12 or debian-12@2",
                                Names.IMAGE + "(@[1-9][0-9]{0,8})?")
                        .orElse(""),
                Collections.unmodifiableMap(sizes),
                new SshSettings(ssh.access(), null, null, true, timeout),
                CloudSettings.authorizedKeys(block),
                outside,
                Scalars.duration(file.get("bootTimeout")).orElse(Duration.ofMinutes(10)));
    }

    private static Size size(Value size, Size usual) {
        return new Size(
                Scalars.integer(size.get("cpus"), 1, 64).orElse(usual.cpus()),
                Scalars.parse(
                                size.get("memory"),
                                "an amount from 64m to 1024g, such as 512m or 2g",
                                VmSettings::megabytes)
                        .orElse(usual.memoryMegabytes()));
    }

    private static Optional<Integer> megabytes(String text) {
        return Optional.of(MEMORY.matcher(text))
                .filter(Matcher::matches)
                .map(amount ->
                        Double.parseDouble(amount.group(1)) * (amount.group(2).equalsIgnoreCase("g") ? 1024 : 1))
                .filter(amount -> amount >= 64 && amount <= 1024 * 1024)
                .map(Double::intValue);
    }
}
