package dev.soop.definition;

import dev.soop.definition.yaml.Scalars;
import dev.soop.definition.yaml.Value;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * Nodes are containers.
 *
 * @param sizes the limits of each size; a size that is not named has none
 * @param systemd whether the image's /sbin/init is booted
 * @param pull whether an image that the engine lacks is pulled
 */
public record DockerSettings(String image, Map<String, Size> sizes, boolean systemd, boolean pull)
        implements ProviderSettings {
    @API(status = API.Status.INTERNAL)
    public static final List<String> KEYS = List.of("image", "sizes", "systemd", "pull");

    /** Both as Docker spells them. */
    public record Size(@Nullable String cpus, @Nullable String memory) {}

    @Override
    public String name() {
        return "docker";
    }

    @API(status = API.Status.INTERNAL)
    public static DockerSettings read(Value file) {
        Map<String, Size> sizes = new TreeMap<>();
        for (Value size : file.get("sizes").withKeys(Role.SIZES).entries()) {
            sizes.put(size.name(), size(size.withKeys("cpus", "memory")));
        }
        return new DockerSettings(
                Scalars.matching(file.require("image"), "an image, such as debian:12", "[A-Za-z0-9][A-Za-z0-9_.:/@-]*")
                        .orElse(""),
                Collections.unmodifiableMap(sizes),
                Scalars.flag(file.get("systemd")).orElse(false),
                Scalars.oneOf(file.get("pull"), List.of("missing", "never"))
                        .map("missing"::equals)
                        .orElse(true));
    }

    private static Size size(Value limits) {
        String positive = "(?=.*[1-9])[0-9]{1,6}(\\.[0-9]{1,3})?";
        return new Size(
                Scalars.matching(limits.get("cpus"), "a number above 0, such as 2 or 0.5", positive)
                        .orElse(null),
                Scalars.matching(
                                limits.get("memory"),
                                "an amount with its unit, such as 512m or 2g",
                                positive + "(?i)[kmgt](i?b)?")
                        .orElse(null));
    }
}
