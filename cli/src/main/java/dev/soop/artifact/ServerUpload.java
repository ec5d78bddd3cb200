package dev.soop.artifact;

import dev.soop.base.Failure;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;

/** Publishes a version on a server: with WebDAV, or else with PUT alone, where one PUT may replace another. */
record ServerUpload(RemoteFiles remote, Coordinates at, Path file, Checksums sums) {
    private static final Map<String, String> ONLY_NEW = Map.of("If-None-Match", "*");

    /** @return false if another publisher has stored the version */
    boolean run() {
        return byWebDav().orElseGet(this::byPut);
    }

    /**
     * Fills a hidden folder, then renames it, which the server refuses if the version exists.
     *
     * @return whether this publisher stored the version; empty if the server cannot do it this way
     */
    private Optional<Boolean> byWebDav() {
        if (remote.managed()) {
            return Optional.empty();
        }
        String service = Coordinates.folderOf(at.name());
        String staging = service + ".upload-" + UUID.randomUUID() + "/";
        remote.makeFolder(Coordinates.GROUP + "/");
        remote.makeFolder(service);
        if (remote.makeFolder(staging).status() != 201) {
            return Optional.empty();
        }
        boolean moved = false;
        try {
            remote.put(staging + at.fileName(), file, sums, Map.of()).require();
            at.companions(sums)
                    .forEach((name, text) ->
                            remote.put(staging + name, text, Map.of()).require());
            ServerResponse response = remote.move(staging, at.folder());
            moved = response.ok();
            if (moved) {
                return Optional.of(true);
            } else if (response.status() == 412 || remote.has(at.path())) {
                return Optional.of(false);
            } else if (Set.of(403, 405, 501).contains(response.status())) {
                return Optional.empty();
            }
            throw response.failure();
        } finally {
            if (!moved) {
                remote.discard(staging);
            }
        }
    }

    private boolean byPut() {
        boolean won = claim();
        if (remote.has(at.path())) {
            return false;
        } else if (!won) {
            throw Failure.badInput(
                    "another publisher has begun to store %s with other content. Raise the version in service.yaml. If no publisher runs any more, removing %s frees the version."
                            .formatted(at, remote.url(at.folder())));
        }
        ServerResponse response = remote.put(at.path(), file, sums, ONLY_NEW);
        if (!remote.has(at.path())) {
            response.require();
            throw Failure.failed(remote.url(at.path())
                    + " was accepted, but cannot be read back. Name the repository that stores it.");
        } else if (response.ok()) {
            addCompanions();
        }
        return response.ok();
    }

    void addCompanions() {
        at.companions(sums).forEach((name, text) -> write(at.folder() + name, text, ONLY_NEW));
    }

    /**
     * Two small files decide who may upload, as in Lamport's splitter: each publisher writes its checksum to the claim,
     * goes on only if there is no gate yet, writes the gate, and wins only if the claim is still its own. At most one
     * content wins, whatever the timing, and the winner can resume after a kill.
     */
    private boolean claim() {
        String stem = at.folder() + at.name() + "-" + at.version();
        String claim = stem + "-claim.txt";
        String gate = stem + "-gate.txt";
        String mine = sums.get("sha256");
        if (!remote.has(gate)) {
            write(claim, mine, Map.of());
            if (!holds(claim, mine)) {
                return false;
            } else if (!remote.has(gate)) {
                write(gate, mine, Map.of());
                return holds(claim, mine);
            }
        }
        return holds(gate, mine) && holds(claim, mine);
    }

    private boolean holds(String path, String text) {
        return remote.get(path)
                .filter(response -> response.text().strip().equals(text))
                .isPresent();
    }

    /** Servers refuse to replace a file with 400, 403, 409 or 412, so only its presence tells that from an error. */
    private void write(String path, String text, Map<String, String> headers) {
        ServerResponse response = remote.put(path, text, headers);
        if (!response.ok() && (response.status() == 401 || !remote.has(path))) {
            throw response.failure();
        }
    }
}
