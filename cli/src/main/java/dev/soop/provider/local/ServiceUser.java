package dev.soop.provider.local;

import static java.util.Objects.requireNonNull;

import dev.soop.base.Caller;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Optional;

/** Who runs the services of root's local nodes. It is settled when a node is made, and kept in its file "user". */
record ServiceUser(Caller caller) {
    static final String NAME = "soop";

    private static final Path UID_MAP = Path.of("/proc/self/uid_map");

    static boolean runs(Path node) {
        return Files.isRegularFile(node.resolve("user"));
    }

    /** Gives a new node to the user where that can work, and else returns a warning. Does nothing unless root runs it. */
    Optional<String> assign(Path node) throws IOException {
        if (!System.getProperty("user.name").equals("root")) {
            return Optional.empty();
        }
        Optional<String> obstacle = obstacle();
        if (obstacle.isEmpty()) {
            for (Path folder = node; !folder.equals(caller.soopHome()); folder = requireNonNull(folder.getParent())) {
                Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwx--x--x"));
            }
            Files.writeString(node.resolve("user"), NAME + "\n");
        }
        return obstacle.map(reason -> "services run as root on the new local nodes, since " + reason);
    }

    private Optional<String> obstacle() throws IOException {
        // A user namespace with one id has room for no other user.
        if (!Files.exists(UID_MAP)
                || Files.readString(UID_MAP).strip().matches("0 +\\d+ +1")
                || !Files.isWritable(Path.of("/etc/passwd"))) {
            return Optional.of("soop cannot make the user soop here. To change that, run soop as another user.");
        }
        for (String name : List.of("SOOP_HOME", "JAVA_HOME", "SOOP_MONGOD")) {
            Optional<Path> path = name.equals("SOOP_HOME")
                    ? Optional.of(caller.soopHome())
                    : caller.variable(name).map(Path::of).filter(Files::exists);
            Optional<Path> closed = path.isEmpty() ? path : closed(path.get());
            if (closed.isPresent()) {
                return Optional.of(("the user soop has no access to %s, which it needs for %s. To change that, destroy"
                                + " the domain, then set %s to a path that all users can reach, or run soop as another user.")
                        .formatted(closed.get(), name, name));
            }
        }
        return Optional.empty();
    }

    private static Optional<Path> closed(Path path) throws IOException {
        for (Path spelling : List.of(path, path.toRealPath())) {
            for (Path step = spelling; step != null; step = step.getParent()) {
                if (!Files.getPosixFilePermissions(step).contains(PosixFilePermission.OTHERS_EXECUTE)) {
                    return Optional.of(step);
                }
            }
        }
        return Optional.empty();
    }
}
