package dev.soop.provider.local;

import dev.soop.base.Caller;
import dev.soop.base.Folders;
import dev.soop.base.Io;
import dev.soop.definition.NodeId;
import dev.soop.node.Layout;
import dev.soop.node.LocalTransport;
import dev.soop.node.Machine;
import dev.soop.node.Shells;
import dev.soop.node.Transport;
import dev.soop.provider.Check;
import dev.soop.provider.Listing;
import dev.soop.provider.NodeTag;
import dev.soop.provider.Provider;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Nodes that are folders in SOOP_HOME, with their processes on 127.0.0.1. */
public final class LocalProvider implements Provider {
    private final Path environment;
    private final PortRegistry ports;
    private final LocalTransport transport;
    private final ServiceUser user;

    public LocalProvider(Caller caller, String environment) {
        this.environment = caller.soopHome().resolve("nodes").resolve(environment);
        this.ports = new PortRegistry(caller.soopHome().resolve("ports"));
        this.transport = new LocalTransport(caller);
        this.user = new ServiceUser(caller);
    }

    @Override
    public Listing list() {
        return Listing.ofFolders(environment, this);
    }

    @Override
    public List<Check> checks() {
        return List.of(new Check("tools", () -> {
            Check.requireNodeTools(transport, "this machine");
            return "all that a node needs";
        }));
    }

    @Override
    public Inventory find(String domain) {
        List<Machine> machines = new ArrayList<>();
        Io.run("cannot list the local nodes", () -> {
            for (Path folder : Folders.list(environment.resolve(domain))) {
                Path tag = folder.resolve("node");
                if (Files.isRegularFile(tag)) {
                    machines.add(
                            machine(NodeTag.parse(Files.readString(tag), tag.toString()), folder, Optional.empty()));
                }
            }
        });
        return new Inventory(machines, List.of());
    }

    @Override
    public List<Machine> create(List<Order> orders) {
        return orders.stream().map(order -> create(order.id())).toList();
    }

    private Machine create(NodeId id) {
        Path folder = environment.resolve(id.domain()).resolve(id.name());
        return Io.get("cannot create " + id + " (SOOP_HOME chooses where local nodes live)", () -> {
            Files.createDirectories(
                    user.caller().soopHome(),
                    PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx--x--x")));
            Files.createDirectories(
                    folder, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
            Optional<String> warning = user.assign(folder);
            Path draft = Files.writeString(folder.resolve("node." + UUID.randomUUID()), NodeTag.of(id) + "\n");
            Files.move(draft, folder.resolve("node"), StandardCopyOption.ATOMIC_MOVE);
            return machine(id, folder, warning);
        });
    }

    @Override
    public void destroy(Machine machine) {
        Path folder = Path.of(machine.layout().root());
        Io.run("cannot remove " + machine.id(), () -> {
            ports.release(folder);
            Files.deleteIfExists(folder.resolve("node"));
            deleteAroundMounts(folder);
        });
    }

    /** The node's scripts have emptied any mount point, which has to stay. */
    private static void deleteAroundMounts(Path folder) throws IOException {
        for (Path entry : Folders.list(folder)) {
            if (!Files.isDirectory(entry, LinkOption.NOFOLLOW_LINKS)) {
                Files.deleteIfExists(entry);
            } else if (!entry.endsWith("lost+found")) {
                deleteAroundMounts(entry);
            }
        }
        boolean unused = folder.toFile().delete();
    }

    @Override
    public void cleanUp(String domain) {
        Io.run("cannot remove the folder of " + domain, () -> {
            if (Folders.list(environment.resolve(domain)).isEmpty()) {
                Files.deleteIfExists(environment.resolve(domain));
            }
        });
    }

    @Override
    public void close() {
        transport.shells().ifPresent(Shells::closeIdle);
    }

    private Machine machine(NodeId id, Path folder, Optional<String> warning) throws IOException {
        // Processes are found by their node's path, so it must not depend on how SOOP_HOME was spelled.
        return new LocalMachine(id, folder.toRealPath(), ServiceUser.runs(folder), transport, ports, warning);
    }

    private record LocalMachine(
            NodeId id,
            Path folder,
            boolean unprivileged,
            Transport transport,
            PortRegistry ports,
            Optional<String> warning)
            implements Machine {
        /** The warning is news of its making, not a part of what it is. */
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof LocalMachine that && folder.equals(that.folder);
        }

        @Override
        public int hashCode() {
            return folder.hashCode();
        }

        @Override
        public String location() {
            return "this machine";
        }

        @Override
        public String address() {
            return "127.0.0.1";
        }

        @Override
        public Layout layout() {
            return new Layout(folder.toString(), unprivileged ? ServiceUser.NAME : null);
        }

        @Override
        public int port(String component, String name, int declared) {
            return ports.lookUp(folder, component + "." + name);
        }

        @Override
        public void reservePort(String component, String name) {
            ports.reserve(folder, component + "." + name);
        }
    }
}
