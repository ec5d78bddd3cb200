package dev.soop.node;

import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * The files in a node's releases.
 *
 * @param ready the wanted releases that are there and intact
 * @param byLine the release that has a manifest line: the same content, mode and path
 * @param byDigest a path below releases/ for each content
 */
public record Stock(Set<String> ready, Map<String, String> byLine, Map<String, String> byDigest) {
    public static final Stock NONE = new Stock(Set.of(), Map.of(), Map.of());

    public boolean has(Release release) {
        return ready.contains(release.component() + "/" + release.id());
    }

    /** Where below the node's root a file with this digest was put. */
    public Optional<String> find(String sha256) {
        return Optional.ofNullable(byDigest.get(sha256)).map(path -> "releases/" + path);
    }
}
