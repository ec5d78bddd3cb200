package dev.soop.vm.qemu;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.sun.security.auth.module.UnixSystem;
import dev.soop.base.Sha256;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;

/** The path of a Unix socket holds about 100 bytes. A socket in a deeper folder is reached through a short link. */
public final class Sockets {
    private static final int LONGEST = 100;

    private Sockets() {}

    /** A path of the same socket that is short enough, if its own name is. The socket need not exist yet. */
    public static Path reach(Path socket) throws IOException {
        Path absolute = socket.toAbsolutePath();
        if (absolute.toString().getBytes(UTF_8).length <= LONGEST) {
            return absolute;
        }
        Path folder = requireNonNull(absolute.getParent());
        ownLinks();
        try {
            Files.createSymbolicLink(link(folder), folder);
        } catch (FileAlreadyExistsException e) {
            // Its name says where it points.
        }
        return link(folder).resolve(absolute.getFileName());
    }

    /** Removes the link to a folder whose sockets are gone. */
    public static void forget(Path folder) throws IOException {
        Path link = link(folder.toAbsolutePath());
        if (Files.isSymbolicLink(link)) {
            Files.deleteIfExists(link);
        }
    }

    private static Path link(Path folder) {
        return links().resolve(Sha256.of(folder.toString()).substring(0, 16));
    }

    /** Not below TMPDIR, which is long on macOS and may differ between runs. */
    private static Path links() {
        return Path.of("/tmp", "soop-sockets-" + new UnixSystem().getUid());
    }

    private static void ownLinks() throws IOException {
        Set<PosixFilePermission> ownerOnly = PosixFilePermissions.fromString("rwx------");
        try {
            Files.createDirectory(links(), PosixFilePermissions.asFileAttribute(ownerOnly));
        } catch (FileAlreadyExistsException e) {
            PosixFileAttributes found =
                    Files.readAttributes(links(), PosixFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
            Object owner = Files.getAttribute(links(), "unix:uid", LinkOption.NOFOLLOW_LINKS);
            if (!found.isDirectory()
                    || !found.permissions().equals(ownerOnly)
                    || !links().toString().endsWith("-" + owner)) {
                throw new IOException(
                        links() + " is not a folder of yours alone. Remove it, or use a shorter SOOP_HOME.", e);
            }
        }
    }
}
