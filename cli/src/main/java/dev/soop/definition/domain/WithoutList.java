package dev.soop.definition.domain;

import dev.soop.definition.Nearest;
import dev.soop.definition.RoleOverride;
import dev.soop.definition.ServiceEntry;
import dev.soop.definition.yaml.Value;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What {@code without} takes out of the inherited services: paths such as {@code shop.config.greeting}. */
record WithoutList(Set<String> paths) {
    static Map<String, ServiceEntry> apply(Value without, Map<String, ServiceEntry> inherited) {
        List<String> known =
                inherited.values().stream().flatMap(WithoutList::pathsOf).toList();
        WithoutList omission = new WithoutList(new HashSet<>());
        for (Value item : without.items()) {
            item.text().ifPresent(typed -> {
                List<String> named =
                        known.stream().filter(path -> matches(typed, path)).toList();
                if (named.isEmpty()) {
                    item.reject("nothing inherited is named \"" + typed + "\"" + Nearest.advice(typed, known));
                }
                omission.paths.addAll(named);
            });
        }
        Map<String, ServiceEntry> kept = new LinkedHashMap<>(inherited);
        kept.keySet().removeAll(omission.paths);
        kept.replaceAll((name, service) -> omission.trim(service));
        return kept;
    }

    private static boolean matches(String typed, String path) {
        String[] wanted = typed.split("\\.", -1);
        String[] parts = path.split("\\.", -1);
        return wanted.length == parts.length
                && IntStream.range(0, parts.length).allMatch(i -> wanted[i].equals("*") || wanted[i].equals(parts[i]));
    }

    private static Stream<String> pathsOf(ServiceEntry service) {
        List<String> below = new ArrayList<>(List.of(""));
        addIfGiven(below, ".version", service.version());
        for (String key : service.config().keySet()) {
            below.addAll(List.of(".config", ".config." + key));
        }
        service.nodes().forEach((name, role) -> {
            String path = ".nodes." + name;
            below.addAll(List.of(".nodes", path));
            addIfGiven(below, path + ".count", role.count());
            addIfGiven(below, path + ".size", role.size());
            addIfGiven(below, path + ".maxInFlight", role.maxInFlight());
        });
        return below.stream().distinct().map(path -> service.name() + path);
    }

    private static void addIfGiven(List<String> paths, String path, @Nullable Object value) {
        if (value != null) {
            paths.add(path);
        }
    }

    private ServiceEntry trim(ServiceEntry service) {
        Map<String, RoleOverride> nodes = kept(service.name() + ".nodes", service.nodes());
        nodes.replaceAll((name, role) -> {
            String path = service.name() + ".nodes." + name;
            return new RoleOverride(
                    paths.contains(path + ".count") ? null : role.count(),
                    paths.contains(path + ".size") ? null : role.size(),
                    paths.contains(path + ".maxInFlight") ? null : role.maxInFlight(),
                    role.position());
        });
        return new ServiceEntry(
                service.name(),
                paths.contains(service.name() + ".version") ? null : service.version(),
                service.position(),
                Collections.unmodifiableMap(kept(service.name() + ".config", service.config())),
                service.set(),
                Collections.unmodifiableMap(nodes));
    }

    private <T> Map<String, T> kept(String path, Map<String, T> all) {
        Map<String, T> kept = new LinkedHashMap<>(all);
        kept.keySet().removeIf(key -> paths.contains(path) || paths.contains(path + "." + key));
        return kept;
    }
}
