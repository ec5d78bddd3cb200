package dev.soop.artifact;

import dev.soop.base.Failure;
import dev.soop.base.Folders;
import dev.soop.base.Io;
import dev.soop.definition.Names;
import dev.soop.definition.Version;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;

/** A repository in a folder. Its truth is the folders of the versions; the metadata is written for Maven alone. */
record FolderStore(Path root) implements RepositoryStore {
    @Override
    public String locate(String path) {
        return root.resolve(path).toString();
    }

    @Override
    public Optional<Artifact> read(Coordinates at) {
        Path file = root.resolve(at.path());
        return Files.notExists(file) ? Optional.empty() : Optional.of(at.require(Artifact.open(file), file.toString()));
    }

    @Override
    public Optional<Artifact> atHand(Coordinates at) {
        return read(at);
    }

    @Override
    public List<String> names() {
        return list(Coordinates.GROUP).stream()
                .filter(name -> Names.isLabel(name) && !versions(name).isEmpty())
                .toList();
    }

    @Override
    public List<Version> versions(String name) {
        return list(Coordinates.folderOf(name)).stream()
                .flatMap(text -> Version.tryParse(text).stream())
                .filter(version -> Files.isRegularFile(root.resolve(new Coordinates(name, version).path())))
                .sorted()
                .toList();
    }

    @Override
    public boolean add(Artifact artifact) {
        Coordinates at = Coordinates.of(artifact);
        Path target = root.resolve(at.folder());
        Path staging = target.resolveSibling("." + UUID.randomUUID());
        Path staged = staging.resolve(at.fileName());
        try {
            try {
                artifact.writeTo(staged);
                for (Map.Entry<String, String> file :
                        at.companions(Checksums.of(staged)).entrySet()) {
                    Files.writeString(staging.resolve(file.getKey()), file.getValue());
                }
                // Renaming a folder fails if the target holds anything, so of two publishers exactly one wins.
                Files.move(staging, target, StandardCopyOption.ATOMIC_MOVE);
            } finally {
                Folders.delete(staging);
            }
        } catch (IOException e) {
            if (Files.exists(root.resolve(at.path()))) {
                return false;
            }
            throw Failure.failed("Cannot publish to " + target, e);
        }
        index(at.name());
        return true;
    }

    @Override
    public void complete(Coordinates at) {
        Path folder = root.resolve(Coordinates.folderOf(at.name()));
        Path file = folder.resolve(MavenMetadata.FILE);
        Io.run("Cannot read " + file, () -> {
            boolean listed = Files.exists(file)
                    && MavenMetadata.parse(at.name(), Files.readAllBytes(file))
                            .filter(metadata -> metadata.versions().contains(at.version()))
                            .isPresent();
            if (!listed && Files.isWritable(folder)) {
                index(at.name());
            }
        });
    }

    /** Needs no lock: whoever has written an old list sees so afterwards, and writes again. */
    private void index(String name) {
        Path folder = root.resolve(Coordinates.folderOf(name));
        Io.run("The artifact is stored, but " + folder.resolve(MavenMetadata.FILE) + " is not", () -> {
            List<Version> written = List.of();
            for (List<Version> now = versions(name); !now.isEmpty() && !now.equals(written); now = versions(name)) {
                MavenMetadata metadata =
                        new MavenMetadata(name, now.stream().map(Version::text).toList());
                for (Map.Entry<String, String> file : metadata.files().entrySet()) {
                    Path draft = Files.writeString(folder.resolve("." + UUID.randomUUID()), file.getValue());
                    Files.move(draft, folder.resolve(file.getKey()), StandardCopyOption.ATOMIC_MOVE);
                }
                written = now;
            }
        });
    }

    private List<String> list(String folder) {
        return Io.get(
                "Cannot read the repository",
                () -> Folders.list(root.resolve(folder)).stream()
                        .map(child -> child.getFileName().toString())
                        .sorted()
                        .toList());
    }
}
