package dev.soop.definition;

import dev.soop.definition.yaml.Scalars;
import dev.soop.definition.yaml.Value;
import java.util.Optional;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** What a file says about a role's nodes. A service lays it over the defaults, and a domain over the service's. */
public record RoleOverride(
        @Nullable Integer count,
        @Nullable String size,
        @Nullable Integer maxInFlight,
        Position position) {
    @API(status = API.Status.INTERNAL)
    public static RoleOverride read(Value role) {
        return new RoleOverride(
                Scalars.integer(role.get("count"), 0, Limits.NODES).orElse(null),
                Scalars.oneOf(role.get("size"), Role.SIZES).orElse(null),
                Scalars.parse(
                                role.get("maxInFlight"),
                                "all or a whole number from 1 to " + Limits.NODES,
                                text -> text.equalsIgnoreCase("all")
                                        ? Optional.of(Role.ALL)
                                        : Scalars.integer(text, 1, Limits.NODES))
                        .orElse(null),
                role.keyPosition());
    }

    @API(status = API.Status.INTERNAL)
    public Role applyTo(Role role) {
        return new Role(
                role.name(),
                role.components(),
                count == null ? role.count() : count,
                size == null ? role.size() : size,
                maxInFlight == null ? role.maxInFlight() : maxInFlight);
    }
}
