package dev.soop.definition.domain;

import dev.soop.definition.ConfigValue;
import dev.soop.definition.Limits;
import dev.soop.definition.Names;
import dev.soop.definition.Problems;
import dev.soop.definition.RoleOverride;
import dev.soop.definition.ServiceEntry;
import dev.soop.definition.Version;
import dev.soop.definition.Workspace;
import dev.soop.definition.yaml.Value;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A domain's services, with what it takes from the files that it extends. Each file is read on its own and only the
 * results are merged, so every mistake keeps its place. Nothing but services is inherited.
 */
record InheritedServices(Workspace workspace, Problems problems) {
    /** @param file one that has only {@link DomainReader#KEYS} */
    Map<String, ServiceEntry> services(Value file) {
        return services(file, List.of(file.keyPosition().file()));
    }

    private Map<String, ServiceEntry> services(Value file, List<String> chain) {
        Value parent = file.get("extends");
        Value without = file.get("without");
        Map<String, ServiceEntry> services = new LinkedHashMap<>();
        if (without.given() && !parent.given()) {
            without.rejectKey("without goes with extends only.");
        }
        parent(parent, chain).ifPresent(above -> {
            List<String> longer = new ArrayList<>(chain);
            longer.add(above.keyPosition().file());
            services.putAll(WithoutList.apply(without, services(above, longer)));
        });
        for (Value entry : (parent.given() ? file.get("services") : file.require("services")).entries()) {
            services.merge(entry.name(), service(entry), (inherited, own) -> own.over(inherited));
        }
        return services;
    }

    private Optional<Value> parent(Value named, List<String> chain) {
        Optional<Value> parent = named.text().flatMap(name -> workspace.domainFile(name, named.position(), problems));
        String label = parent.map(file -> file.keyPosition().file()).orElse("");
        if (chain.contains(label)) {
            named.reject("extends goes in a circle. Break it: "
                    + String.join(" → ", chain.subList(chain.indexOf(label), chain.size())) + " → " + label + ".");
            return Optional.empty();
        } else if (chain.size() > Limits.NESTING) {
            named.reject("the chain of extends is longer than the limit of " + Limits.NESTING + " files.");
            return Optional.empty();
        }
        return parent.map(file -> file.withKeys(DomainReader.KEYS));
    }

    private ServiceEntry service(Value entry) {
        Names.checkLabel("the service", entry.name(), entry.keyPosition(), problems);
        Value service = entry.withKeys("version", "config", "nodes");
        Map<String, RoleOverride> nodes = new LinkedHashMap<>();
        for (Value role : service.get("nodes").entries()) {
            nodes.put(role.name(), RoleOverride.read(role.withKeys("count", "size", "maxInFlight", "environments")));
        }
        return new ServiceEntry(
                entry.name(),
                Version.read(service.get("version")).orElse(null),
                entry.keyPosition(),
                ConfigValue.readAll(service.get("config")),
                Map.of(),
                Collections.unmodifiableMap(nodes));
    }
}
