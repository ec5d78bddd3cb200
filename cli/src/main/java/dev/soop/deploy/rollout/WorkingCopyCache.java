package dev.soop.deploy.rollout;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.soop.artifact.Artifact;
import dev.soop.base.Content;
import dev.soop.base.Folders;
import dev.soop.definition.DomainDefinition;
import dev.soop.deploy.Context;
import dev.soop.deploy.DesiredService;
import dev.soop.node.Deployment;
import dev.soop.node.ServiceRecord;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * The files of the working copies that a domain can go back to. No repository has them, and the only node that does may
 * be lost. Each service has a folder with its files by digest, and a list of them for each artifact.
 */
record WorkingCopyCache(Path root) {

    static WorkingCopyCache of(Context context) {
        DomainDefinition domain = context.domain();
        return new WorkingCopyCache(context.caller()
                .soopHome()
                .resolve("deployed")
                .resolve(domain.environment().name())
                .resolve(domain.id()));
    }

    Optional<Path> find(String service, String sha256) {
        return Optional.of(root.resolve(service).resolve(sha256)).filter(Files::isRegularFile);
    }

    /** Adds what has just been committed, and drops what the record no longer has. */
    void update(DesiredService service, ServiceRecord record) throws IOException {
        Path folder = root.resolve(service.name());
        Set<String> present =
                new HashSet<>(List.of(requireNonNullElse(folder.toFile().list(), new String[0])));
        if (service.deployment().workingCopy()) {
            add(service.artifact(), folder, present);
        }
        for (Deployment kept : record.deployments()) {
            Path list = list(folder, kept.digest());
            if (present.remove(list.getFileName().toString())) {
                Files.readAllLines(list).forEach(present::remove);
            }
        }
        for (String unwanted : present) {
            Files.deleteIfExists(folder.resolve(unwanted));
        }
    }

    void clear() {
        try {
            Folders.delete(root);
        } catch (IOException e) {
            // The next deploy of the domain drops them.
        }
    }

    private static void add(Artifact artifact, Path folder, Set<String> present) throws IOException {
        Files.createDirectories(
                folder, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
        Path draft = folder.resolve("draft");
        for (Artifact.Entry entry : artifact.entries()) {
            Content content = artifact.content(entry.path()).orElse(null);
            if (content != null && present.add(entry.sha256())) {
                try (InputStream in = content.open()) {
                    Files.copy(in, draft, StandardCopyOption.REPLACE_EXISTING);
                }
                Files.move(draft, folder.resolve(entry.sha256()), StandardCopyOption.ATOMIC_MOVE);
            }
        }
        Path list = list(folder, artifact.digest());
        Files.writeString(
                list, artifact.entries().stream().map(Artifact.Entry::sha256).collect(joining("\n", "", "\n")));
        present.add(list.getFileName().toString());
    }

    private static Path list(Path folder, String digest) {
        return folder.resolve(digest.replace(':', '-') + ".list");
    }
}
