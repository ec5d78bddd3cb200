package dev.soop.definition;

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

    @Override
    public String name() {
        return "openstack";
    }
}
