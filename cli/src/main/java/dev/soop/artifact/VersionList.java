package dev.soop.artifact;

import dev.soop.base.Failure;
import dev.soop.base.Parallel;
import dev.soop.definition.Version;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;

/**
 * A service's maven-metadata.xml on a server. Writers take turns through a lock folder where there is WebDAV. Elsewhere
 * they write with If-Match, and read back for the servers that ignore it.
 *
 * @param lockTimeout how long a lock may stand before it counts as that of a killed publisher
 */
record VersionList(RemoteFiles remote, String name, Duration lockTimeout) {
    private static final int TRIES = 8;

    List<Version> versions() {
        return parse(remote.get(path(MavenMetadata.FILE))).versions();
    }

    void add(Version version) {
        try {
            boolean locked = lock();
            try {
                merge(version, locked);
            } finally {
                if (locked) {
                    remote.discard(path(".lock/"));
                }
            }
        } catch (Failure e) {
            throw Failure.failed(name + " " + version + " is stored, but not listed until it is published again", e);
        }
    }

    private boolean lock() {
        if (remote.managed()) {
            return false;
        }
        // A lock that is taken and a server without MKCOL both answer 405; a folder of one's own tells them apart.
        String probe = path(".probe-" + UUID.randomUUID() + "/");
        if (remote.makeFolder(probe).status() != 201 || !remote.discard(probe)) {
            return false;
        }
        for (int round = 0; round < 2; round++) {
            Instant end = Instant.now().plus(lockTimeout);
            do {
                if (remote.makeFolder(path(".lock/")).status() == 201) {
                    return true;
                }
                pause(50);
            } while (Instant.now().isBefore(end));
            remote.discard(path(".lock/"));
        }
        return false;
    }

    private void merge(Version version, boolean locked) {
        MavenMetadata wanted = new MavenMetadata(name, List.of(version.text()));
        for (int tries = 0; tries <= TRIES; tries++) {
            Optional<ServerResponse> current = remote.get(path(MavenMetadata.FILE));
            MavenMetadata found = parse(current);
            // What an earlier try saw is kept too, in case another writer has dropped it.
            wanted = found.with(wanted.listed());
            if (wanted.equals(found)) {
                return;
            } else if (write(wanted, tries < TRIES - 1 ? unchanged(current) : Map.of()) && locked) {
                return;
            }
            pause(250);
        }
        throw Failure.failed("others keep changing " + remote.url(path(MavenMetadata.FILE)) + ".");
    }

    private boolean write(MavenMetadata metadata, Map<String, String> condition) {
        for (Map.Entry<String, String> file : metadata.files().entrySet()) {
            boolean first = file.getKey().equals(MavenMetadata.FILE);
            ServerResponse response = remote.put(path(file.getKey()), file.getValue(), first ? condition : Map.of());
            // Artifactory answers 409 to the checksum of a list that it has made anew meanwhile.
            if (response.status() == 412 || (!first && response.status() == 409)) {
                return false;
            }
            response.require();
        }
        return true;
    }

    private static Map<String, String> unchanged(Optional<ServerResponse> current) {
        return current.isEmpty()
                ? Map.of("If-None-Match", "*")
                : current.get()
                        .header("ETag")
                        .filter(tag -> tag.startsWith("\""))
                        .map(tag -> Map.of("If-Match", tag))
                        .orElse(Map.of());
    }

    private MavenMetadata parse(Optional<ServerResponse> response) {
        return response.isEmpty()
                ? new MavenMetadata(name, List.of())
                : MavenMetadata.parse(name, response.get().body())
                        .orElseThrow(() -> Failure.failed(remote.url(path(MavenMetadata.FILE))
                                + " is not Maven metadata. Restore it, or remove it and publish each version again."));
    }

    private String path(String file) {
        return Coordinates.folderOf(name) + file;
    }

    private static void pause(int millis) {
        Parallel.pause(Duration.ofMillis(millis + ThreadLocalRandom.current().nextInt(millis)));
    }
}
