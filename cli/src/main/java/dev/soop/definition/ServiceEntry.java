package dev.soop.definition;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apiguardian.api.API;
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

    /** This entry laid over an inherited one. Its place is that of the file which pins the version, if one does. */
    @API(status = API.Status.INTERNAL)
    public ServiceEntry over(ServiceEntry base) {
        Map<String, ConfigValue> values = new LinkedHashMap<>(base.config);
        values.putAll(config);
        Map<String, RoleOverride> roles = new LinkedHashMap<>(base.nodes);
        nodes.forEach((role, own) -> roles.merge(role, own, (inherited, same) -> own.over(inherited)));
        ServiceEntry pinning = version == null && base.version != null ? base : this;
        return new ServiceEntry(
                name,
                pinning.version,
                pinning.position,
                Collections.unmodifiableMap(values),
                set,
                Collections.unmodifiableMap(roles));
    }

    @API(status = API.Status.INTERNAL)
    public ServiceEntry with(Map<String, ConfigValue> assigned) {
        return new ServiceEntry(name, version, position, config, Collections.unmodifiableMap(assigned), nodes);
    }
}
