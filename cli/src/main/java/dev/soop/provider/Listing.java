package dev.soop.provider;

import dev.soop.base.Failure;
import dev.soop.base.Folders;
import dev.soop.base.Io;
import dev.soop.base.Parallel;
import dev.soop.definition.Names;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ConcurrentSkipListSet;
import org.jspecify.annotations.Nullable;

/**
 * All domains of one environment.
 *
 * @param unreachable why each host or domain that is left out could not be asked
 * @param origins what the provider itself knows of its machines, for when they do not answer
 */
public record Listing(Map<String, Provider.Inventory> domains, List<String> unreachable, List<Origin> origins) {
    public record Origin(String domain, @Nullable String owner, Instant created) {}

    /** Finds the nodes of each name. One that fails does not hide the others, and one without nodes is no domain. */
    public static Listing of(Collection<String> names, Provider provider) {
        Map<String, Provider.Inventory> domains = new ConcurrentSkipListMap<>();
        Set<String> unreachable = new ConcurrentSkipListSet<>();
        Parallel.each(names.stream().filter(Names::isLabel).distinct().toList(), name -> {
            try {
                Provider.Inventory found = provider.find(name);
                if (!found.machines().isEmpty() || !found.stopped().isEmpty()) {
                    domains.put(name, found);
                }
            } catch (Failure e) {
                unreachable.add(name + ": " + Failure.describe(e));
            }
        });
        return new Listing(domains, List.copyOf(unreachable), List.of());
    }

    /** For a provider that keeps a folder for each domain. */
    public static Listing ofFolders(Path environment, Provider provider) {
        return Io.get(
                "cannot list the domains in " + environment,
                () -> of(
                        Folders.list(environment).stream()
                                .filter(Files::isDirectory)
                                .map(folder -> String.valueOf(folder.getFileName()))
                                .toList(),
                        provider));
    }
}
