package dev.soop.artifact;

import static java.util.stream.Collectors.joining;

import dev.soop.base.Caller;
import dev.soop.base.Failure;
import dev.soop.definition.EnvironmentDefinition;
import dev.soop.definition.RepositorySettings;
import dev.soop.definition.Version;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Published artifacts in the Maven layout, in a folder or on a server. A stored version never changes. */
public final class Repository {
    private final RepositoryStore store;

    Repository(RepositoryStore store) {
        this.store = store;
    }

    /** Touches neither the disk nor the network. */
    public static Repository of(Caller caller, @Nullable EnvironmentDefinition environment) {
        RepositorySettings own = environment == null ? null : environment.repository();
        if (own instanceof RepositorySettings.Server server) {
            return new Repository(new ServerStore(server, caller, ServerStore.LOCK_PATIENCE));
        }
        return new Repository(new FolderStore(
                own instanceof RepositorySettings.Folder folder
                        ? folder.path()
                        : caller.soopHome().resolve("repository")));
    }

    /** The folder's path or the server's URL. */
    public String location() {
        return store.locate("");
    }

    public String location(String name, Version version) {
        return store.locate(new Coordinates(name, version).path());
    }

    public boolean remote() {
        return store instanceof ServerStore;
    }

    /** A version that was downloaded before needs no network. */
    public Optional<Artifact> find(String name, Version version) {
        return atHand(name, version).or(() -> store.read(new Coordinates(name, version)));
    }

    Optional<Artifact> atHand(String name, Version version) {
        return store.atHand(new Coordinates(name, version));
    }

    /** The services that have a stored version; none for a server, which has no such list. */
    public List<String> names() {
        return store.names();
    }

    /** Oldest first. */
    public List<Version> versions(String name) {
        return store.versions(name);
    }

    /**
     * @return false if the same content was there already
     * @throws Failure if other content is stored under the version
     */
    public boolean publish(Artifact artifact) {
        Coordinates at = Coordinates.of(artifact);
        if (!holds(artifact)) {
            if (store.add(artifact)) {
                return true;
            } else if (!holds(artifact)) {
                throw Failure.failed(store.locate(at.folder()) + " is in the way, but has no " + at.fileName()
                        + ". Remove that folder, or raise the version in service.yaml.");
            }
        }
        store.complete(at);
        return false;
    }

    /** @throws Failure if other content is stored under the version */
    public boolean holds(Artifact artifact) {
        Coordinates at = Coordinates.of(artifact);
        Optional<Artifact> stored = store.read(at);
        if (stored.isPresent() && !stored.get().digest().equals(artifact.digest())) {
            throw Failure.badInput(at + " is already in " + location()
                    + " with other content (" + differences(stored.get(), artifact)
                    + "). A stored version never changes: raise the version in service.yaml.");
        }
        return stored.isPresent();
    }

    private static String differences(Artifact stored, Artifact offered) {
        Set<Artifact.Entry> common = new HashSet<>(stored.entries());
        common.retainAll(new HashSet<>(offered.entries()));
        List<String> paths = Stream.concat(stored.entries().stream(), offered.entries().stream())
                .filter(entry -> !common.contains(entry))
                .map(Artifact.Entry::path)
                .distinct()
                .sorted()
                .toList();
        return paths.stream().limit(3).collect(joining(", "))
                + (paths.size() > 3 ? " and " + (paths.size() - 3) + " more" : "");
    }
}
