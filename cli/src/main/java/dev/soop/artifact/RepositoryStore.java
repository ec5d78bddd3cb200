package dev.soop.artifact;

import dev.soop.definition.Version;
import java.util.List;
import java.util.Optional;

/** Where a repository's files are: in a folder, or on a server. */
interface RepositoryStore {
    /** A path or a URL for the user, for a path in the Maven layout. */
    String locate(String path);

    /** What is stored now. */
    Optional<Artifact> read(Coordinates at);

    /** What can be had without the network. */
    Optional<Artifact> atHand(Coordinates at);

    /** Oldest first. */
    List<Version> versions(String name);

    /** The services, as far as the store can list them. */
    List<String> names();

    /** @return false if another publisher has stored the version meanwhile */
    boolean add(Artifact artifact);

    /** Adds what an interrupted publisher left out beside a stored artifact. */
    void complete(Coordinates at);
}
