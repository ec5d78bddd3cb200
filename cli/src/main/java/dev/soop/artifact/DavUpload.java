package dev.soop.artifact;

import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;

/** Publishes with WebDAV: fills a hidden folder, then renames it, which the server refuses if the version exists. */
record DavUpload(RemoteFiles remote, Coordinates at, Path file, Checksums sums) {
    /** @return whether this publisher stored the version; empty if the server cannot do it this way */
    Optional<Boolean> attempt() {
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
            ServerResponse reply = remote.move(staging, at.folder());
            moved = reply.ok();
            if (moved) {
                return Optional.of(true);
            } else if (reply.status() == 412 || remote.has(at.path())) {
                return Optional.of(false);
            } else if (Set.of(403, 405, 501).contains(reply.status())) {
                return Optional.empty();
            }
            throw reply.failure();
        } finally {
            if (!moved) {
                remote.discard(staging);
            }
        }
    }
}
