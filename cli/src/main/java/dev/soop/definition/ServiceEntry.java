package dev.soop.definition;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a domain says about one of its services.
 *
 * @param version null for the working copy
 * @param set the values of {@code --set}, which win over {@code config}
 */
public record ServiceEntry(
        String name,
        @Nullable Version version,
        Position position,
        Map<String, ConfigValue> config,
        Map<String, ConfigValue> set,
        Map<String, RoleOverride> nodes) {

    /** The closest that the domain's file comes to naming a role. */
    Position positionOf(String role) {
        RoleOverride override = nodes.get(role);
        return override == null ? position : override.position();
    }
}
