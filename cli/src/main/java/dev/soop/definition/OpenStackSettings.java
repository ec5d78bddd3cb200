package dev.soop.definition;

import dev.soop.definition.yaml.Value;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * Nodes are servers of an OpenStack project.
 *
 * @param cloud an entry of clouds.yaml; null leaves it to the OS_* variables
 * @param floatingNetwork where each node's floating IP comes from; null for none
 */
public record OpenStackSettings(
        @Nullable String cloud,
        @Nullable String region,
        String network,
        @Nullable String floatingNetwork,
        CloudSettings common)
        implements ProviderSettings {
    @API(status = API.Status.INTERNAL)
    public static final List<String> KEYS = Stream.concat(
                    Stream.of("cloud", "region", "network", "floatingNetwork"), CloudSettings.KEYS.stream())
            .toList();

    private static final Map<String, String> SIZES =
            Map.of("small", "m1.small", "medium", "m1.medium", "large", "m1.large");

    @Override
    public String name() {
        return "openstack";
    }

    @API(status = API.Status.INTERNAL)
    public static OpenStackSettings read(Value file, Workspace workspace) {
        return new OpenStackSettings(
                CloudSettings.name(file.get("cloud")).orElse(null),
                CloudSettings.name(file.get("region")).orElse(null),
                CloudSettings.name(file.require("network")).orElse(""),
                CloudSettings.name(file.get("floatingNetwork")).orElse(null),
                CloudSettings.read(file, workspace, SIZES));
    }
}
