package dev.soop.artifact;

import dev.soop.base.Failure;
import java.nio.file.Path;
import java.util.Map;

/**
 * Publishes to a server that knows only PUT, and may let one PUT replace another.
 *
 * <p>Two small files decide who may upload, as in Lamport's splitter: each publisher writes its checksum to the claim,
 * goes on only if there is no gate yet, writes the gate, and wins only if the claim is still its own. At most one
 * content wins, whatever the timing, and the winner can resume after a kill.
 */
record PutUpload(RemoteFiles remote, Coordinates at, Path file, Checksums sums) {
    private static final Map<String, String> ONLY_NEW = Map.of("If-None-Match", "*");

    /** @return false if another publisher has stored the version */
    boolean run() {
        boolean won = claim();
        if (remote.has(at.path())) {
            return false;
        } else if (!won) {
            throw Failure.badInput(
                    "another publisher has begun to store %s with other content. Raise the version in service.yaml. If no publisher runs any more, removing %s frees the version."
                            .formatted(at, remote.url(at.folder())));
        }
        ServerResponse reply = remote.put(at.path(), file, sums, ONLY_NEW);
        if (!remote.has(at.path())) {
            reply.require();
            throw Failure.failed(remote.url(at.path())
                    + " was accepted, but cannot be read back. Name the repository that stores it.");
        } else if (reply.ok()) {
            addCompanions();
        }
        return reply.ok();
    }

    void addCompanions() {
        at.companions(sums).forEach((name, text) -> write(at.folder() + name, text, ONLY_NEW));
    }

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
                .filter(reply -> reply.text().strip().equals(text))
                .isPresent();
    }

    /** Servers refuse to replace a file with 400, 403, 409 or 412, so only its presence tells that from an error. */
    private void write(String path, String text, Map<String, String> headers) {
        ServerResponse reply = remote.put(path, text, headers);
        if (!reply.ok() && (reply.status() == 401 || !remote.has(path))) {
            throw reply.failure();
        }
    }
}
