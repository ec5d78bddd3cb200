package dev.soop.provider.vm;

import dev.soop.definition.NodeId;
import dev.soop.node.Layout;
import dev.soop.node.Machine;
import dev.soop.node.Transport;
import org.jspecify.annotations.Nullable;

/** A running VM that is ready. */
record VmMachine(Label found, VmRegistry registry, Transport transport) implements Machine {
    @Override
    public NodeId id() {
        return found.node();
    }

    @Override
    public String location() {
        return "the VM at " + Machine.endpoint(PortForwarding.LOOPBACK, found.sshPort());
    }

    @Override
    public String address() {
        return found.addresses().address();
    }

    @Override
    public Layout layout() {
        return Layout.STANDARD;
    }

    @Override
    public String publicEndpoint(int port) {
        return registry.latest(found).forwards().stream()
                .filter(forward -> forward.guest() == port)
                .map(forward -> Machine.endpoint(PortForwarding.LOOPBACK, forward.host()))
                .findFirst()
                .orElseGet(() -> Machine.endpoint(address(), port));
    }

    /** No two VMs have the same host key, even if one takes the other's name. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof VmMachine that && found.hostKey().equals(that.found.hostKey());
    }

    @Override
    public int hashCode() {
        return found.hostKey().hashCode();
    }
}
