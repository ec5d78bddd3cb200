package dev.soop.artifact;

import dev.soop.base.Caller;
import dev.soop.base.Failure;
import dev.soop.definition.RepositorySettings;
import dev.soop.definition.Version;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A Maven repository over HTTP, behind a cache. */
final class ServerStore implements RepositoryStore {
    static final Duration LOCK_PATIENCE = Duration.ofSeconds(30);

    private final RepositorySettings.Server settings;
    private final Caller caller;
    private final Duration lockTimeout;
    private final DownloadCache cache;
    private @Nullable RemoteFiles remote;

    ServerStore(RepositorySettings.Server settings, Caller caller, Duration lockTimeout) {
        this.settings = settings;
        this.caller = caller;
        this.lockTimeout = lockTimeout;
        this.cache = DownloadCache.of(caller, settings.url());
    }

    /** Made late, so that a run that the cache serves loads no HTTP or TLS class and needs no credentials. */
    private synchronized RemoteFiles remote() {
        if (remote == null) {
            remote = new RemoteFiles(settings, caller);
        }
        return remote;
    }

    @Override
    public String locate(String path) {
        return settings.url() + path;
    }

    @Override
    public Optional<Artifact> atHand(Coordinates at) {
        return cache.open(at);
    }

    @Override
    public Optional<Artifact> read(Coordinates at) {
        if (!remote().has(at.path())) {
            return Optional.empty();
        }
        return cache.scratch(scratch -> {
            Optional<PublishedChecksum> published = published(at);
            Optional<Artifact> cached = cache.open(at);
            if (cached.isPresent() && published.isPresent() && published.get().fits(cache.file(at))) {
                return cached;
            } else if (!remote().download(at.path(), scratch)) {
                return Optional.empty();
            } else if (published.isPresent() && !published.get().fits(scratch)) {
                throw Failure.failed(
                        "%s does not match its .%s file, so it was damaged on the server or on the way. If that lasts, restore it there."
                                .formatted(locate(at.path()), published.get().extension()));
            }
            verify(at, scratch);
            cache.keep(at, scratch);
            return Optional.of(Artifact.open(cache.file(at)));
        });
    }

    private record PublishedChecksum(String extension, String text) {
        boolean fits(Path file) throws IOException {
            return Checksums.of(file).match(extension, text);
        }
    }

    /** The strongest checksum there is. Without any, the artifact's own digests still show damage. */
    private Optional<PublishedChecksum> published(Coordinates at) {
        for (String extension : Checksums.EXTENSIONS) {
            Optional<ServerResponse> response = remote().get(at.path() + "." + extension);
            if (response.isPresent()) {
                return Optional.of(
                        new PublishedChecksum(extension, response.get().text()));
            }
        }
        return Optional.empty();
    }

    private void verify(Coordinates at, Path download) {
        try {
            at.require(Artifact.open(download), download.toString());
        } catch (Failure unusable) {
            throw new Failure(
                    unusable.exitCode(),
                    Failure.describe(unusable).replace(download.toString(), locate(at.path())),
                    unusable);
        }
    }

    @Override
    public List<Version> versions(String name) {
        return list(name).versions();
    }

    @Override
    public List<String> names() {
        return List.of();
    }

    @Override
    public boolean add(Artifact artifact) {
        Coordinates at = Coordinates.of(artifact);
        boolean added = cache.scratch(file -> {
            artifact.writeTo(file);
            Checksums sums = Checksums.of(file);
            boolean stored = new ServerUpload(remote(), at, file, sums).run();
            if (stored) {
                cache.keep(at, file);
            }
            return stored;
        });
        if (added) {
            list(at.name()).add(at.version());
        }
        return added;
    }

    @Override
    public void complete(Coordinates at) {
        // A version is listed last, so one that is listed lacks nothing, except where the server does the listing.
        VersionList list = list(at.name());
        if (!list.versions().contains(at.version()) || !remote().has(at.path() + ".sha1")) {
            Checksums sums = cache.scratch(unused -> Checksums.of(cache.file(at)));
            new ServerUpload(remote(), at, cache.file(at), sums).addCompanions();
            list.add(at.version());
        }
    }

    private VersionList list(String name) {
        return new VersionList(remote(), name, lockTimeout);
    }
}
