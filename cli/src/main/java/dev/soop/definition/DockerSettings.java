package dev.soop.definition;

import java.util.Map;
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

    /** Both as Docker spells them. */
    public record Size(@Nullable String cpus, @Nullable String memory) {}

    @Override
    public String name() {
        return "docker";
    }
}
