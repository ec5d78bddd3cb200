package dev.soop.definition;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A checked file of environments/.
 *
 * @param repository null for the default one
 */
public record EnvironmentDefinition(
        String name,
        ProviderSettings provider,
        boolean isProtected,
        @Nullable RepositorySettings repository,
        Map<String, ServiceConfig> config,
        boolean releasesOnly) {
    public EnvironmentDefinition(
            String name,
            ProviderSettings provider,
            boolean isProtected,
            @Nullable RepositorySettings repository,
            Map<String, ServiceConfig> config) {
        this(name, provider, isProtected, repository, config, false);
    }

    /** Empty if the environment says nothing about the service. */
    public Map<String, ConfigValue> configOf(String service) {
        ServiceConfig own = config.get(service);
        return own == null ? Map.of() : own.values();
    }

    public record ServiceConfig(Position position, Map<String, ConfigValue> values) {}
}
