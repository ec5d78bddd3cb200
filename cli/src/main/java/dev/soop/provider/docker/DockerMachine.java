package dev.soop.provider.docker;

import dev.soop.definition.NodeId;
import dev.soop.node.Layout;
import dev.soop.node.Machine;
import dev.soop.node.Transport;
import org.jspecify.annotations.Nullable;

/** A running container. Two are equal when they are the same container, whenever each was seen. */
record DockerMachine(Container container, Transport transport) implements Machine {
    @Override
    public NodeId id() {
        return container.node();
    }

    @Override
    public String location() {
        return "the container " + id().name();
    }

    @Override
    public String address() {
        return container.address();
    }

    @Override
    public Layout layout() {
        return Layout.STANDARD;
    }

    /** Docker cannot publish a port that became public after the container was made. */
    @Override
    public String publicEndpoint(int port) {
        Integer published = container.published().get(port);
        return published == null ? Machine.endpoint(address(), port) : Machine.endpoint("127.0.0.1", published);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof DockerMachine machine && machine.container.id().equals(container.id());
    }

    @Override
    public int hashCode() {
        return container.id().hashCode();
    }

    @Override
    public String toString() {
        return location();
    }
}
