package dev.soop.deploy;

import dev.soop.definition.DomainDefinition;
import java.util.ArrayList;
import java.util.List;
import org.apiguardian.api.API;

/**
 * How a domain should stand when the run is over.
 *
 * @param environment where the nodes of a role that names none are
 * @param whole whether services that are not listed are to be removed
 */
public record Desired(String domain, String environment, List<DesiredService> services, boolean whole) {
    @API(status = API.Status.INTERNAL)
    public boolean uses(String name) {
        return environment.equals(name)
                || services.stream()
                        .flatMap(service -> service.deployment().roles().values().stream())
                        .anyMatch(role -> role.environments().contains(name));
    }

    /** Some services, together with the other deployed ones, which they may link to or be linked from. */
    @API(status = API.Status.INTERNAL)
    public static Desired among(DomainDefinition domain, List<DesiredService> chosen, Observed observed) {
        List<DesiredService> services = new ArrayList<>(chosen);
        for (String other : observed.services()) {
            if (chosen.stream().noneMatch(service -> service.name().equals(other))) {
                observed.record(other)
                        .current()
                        .ifPresent(deployed -> services.add(DesiredService.asDeployed(other, deployed, observed)));
            }
        }
        return new Desired(domain.id(), domain.environment().name(), services, false);
    }
}
