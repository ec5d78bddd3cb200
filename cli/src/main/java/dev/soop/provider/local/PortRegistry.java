package dev.soop.provider.local;

import dev.soop.base.Failure;
import dev.soop.base.Folders;
import dev.soop.base.PortRange;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/**
 * Gives local nodes ports that they keep, also while they are stopped. A link in SOOP_HOME/ports claims a number, and a
 * link in the node's own ports folder names it.
 */
record PortRegistry(Path claims) {
    // Below the ranges from which Linux and macOS take the ports of outgoing connections.
    private static final PortRange PORTS = new PortRange(20000, 12000);

    /** The port, or 0 if none is reserved yet. */
    int lookUp(Path node, String name) {
        try {
            return Integer.parseInt(
                    Files.readSymbolicLink(node.resolve("ports").resolve(name)).toString());
        } catch (NoSuchFileException e) {
            return 0;
        } catch (IOException e) {
            throw Failure.failed("cannot read the ports of " + node, e);
        }
    }

    void reserve(Path node, String name) {
        if (lookUp(node, name) != 0) {
            return;
        }
        try {
            Files.createDirectories(claims);
            Path ports = Files.createDirectories(node.resolve("ports"));
            int port = PORTS.pick(node + "/" + name, number -> PortRange.free(number) && claim(number, node));
            Files.createSymbolicLink(ports.resolve(name), Path.of(String.valueOf(port)));
        } catch (IOException | UncheckedIOException e) {
            throw Failure.failed("cannot reserve a port", e);
        }
    }

    void release(Path node) throws IOException {
        for (Path port : Folders.list(node.resolve("ports"))) {
            Files.deleteIfExists(claims.resolve(Files.readSymbolicLink(port)));
        }
    }

    private boolean claim(int port, Path node) {
        try {
            Files.createSymbolicLink(claims.resolve(String.valueOf(port)), node);
            return true;
        } catch (FileAlreadyExistsException e) {
            return false;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
