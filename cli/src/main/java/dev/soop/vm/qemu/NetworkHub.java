package dev.soop.vm.qemu;

import dev.soop.base.Failure;
import dev.soop.base.Sha256;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/**
 * A domain's private network: a QEMU without a machine, which passes each frame on to all VMs. They talk to it through
 * Unix datagram sockets in the domain's folder. So it takes no rights and no port, and either end can start again.
 */
record NetworkHub(Qemu qemu, Path folder) {
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    boolean alive() throws IOException {
        return daemon().alive();
    }

    /** Makes the hub run, with a port for each of these nodes. */
    void serve(List<String> nodes) throws IOException {
        if (!alive()) {
            daemon().start(List.of(
                    qemu.emulator(), "-machine", "none", "-nodefaults", "-no-user-config", "-display", "none"));
        }
        try (Qmp qmp = daemon().monitor(PATIENCE)) {
            String present = qmp.human("info network");
            for (String node : nodes) {
                String wire = "wire-" + id(node);
                String port = "port-" + id(node);
                if (!present.contains(wire)) {
                    addWire(qmp, wire, node);
                }
                if (!present.contains(port)) {
                    qmp.execute("netdev_add", Map.of("type", "hubport", "id", port, "hubid", 0, "netdev", wire));
                }
            }
        }
    }

    private void addWire(Qmp qmp, String wire, String node) throws IOException {
        Map<String, String> local =
                Map.of("type", "unix", "path", end(node, "hub").toString());
        Map<String, String> remote =
                Map.of("type", "unix", "path", end(node, "vm").toString());
        try {
            qmp.execute("netdev_add", Map.of("type", "dgram", "id", wire, "local", local, "remote", remote));
        } catch (IOException e) {
            throw new IOException(Failure.describe(e) + ". The private network needs QEMU 7.2 or newer.", e);
        }
    }

    /** The VM's end, as the value of {@code -netdev}. */
    String netdev(String id, String node) throws IOException {
        return "dgram,id=%s,local.type=unix,local.path=%s,remote.type=unix,remote.path=%s"
                .formatted(id, Qemu.value(end(node, "vm")), Qemu.value(end(node, "hub")));
    }

    void remove() throws IOException {
        daemon().stop();
        Sockets.forget(folder);
    }

    private Path end(String node, String side) throws IOException {
        return Sockets.reach(folder.resolve(id(node) + "." + side));
    }

    private static String id(String node) {
        return Sha256.of(node).substring(0, 10);
    }

    private QemuDaemon daemon() {
        return new QemuDaemon(qemu, folder, "hub");
    }
}
