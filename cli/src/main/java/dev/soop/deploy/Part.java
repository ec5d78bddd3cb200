package dev.soop.deploy;

import dev.soop.definition.Component;
import org.apiguardian.api.API;

/** A component of a service. */
public record Part(String service, String component) {
    @API(status = API.Status.INTERNAL)
    public static Part of(Component.Need need) {
        return new Part(need.service(), need.component());
    }

    @Override
    public String toString() {
        return service + "." + component;
    }
}
