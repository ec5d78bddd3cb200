package dev.soop.node;

import dev.soop.definition.NodeId;
import java.util.List;
import java.util.Optional;
import org.apiguardian.api.API;

/** A node as its provider knows it: what it is for and how to reach it. */
public interface Machine {
    NodeId id();

    /** The folder, host or container, for messages. */
    String location();

    /** Where other nodes reach it, and what its services listen on. */
    String address();

    Layout layout();

    Transport transport();

    /** The number of a component's port; 0 until {@link #reservePort} where the provider chooses it. */
    default int port(String component, String name, int declared) {
        return declared;
    }

    default void reservePort(String component, String name) {}

    /** Where users reach a public port, as HOST:PORT. */
    default String publicEndpoint(int port) {
        return endpoint(address(), port);
    }

    /** Where nodes in other environments reach it. */
    default String externalAddress() {
        return address();
    }

    /** The addresses or ranges that its connections come from, as other environments see them. */
    default List<String> sources() {
        return List.of(externalAddress());
    }

    /** The first line of the file "node", where that file is what makes the machine this node; else empty. */
    default String claim() {
        return "";
    }

    /** The environment that it is in; empty where that makes no difference. */
    default String environment() {
        return "";
    }

    /** What the user should know of a machine that was just made. */
    @API(status = API.Status.INTERNAL)
    default Optional<String> warning() {
        return Optional.empty();
    }

    /** Present where other nodes may be on the same host. Its ports then come from there. */
    @API(status = API.Status.INTERNAL)
    default Optional<Share> share() {
        return Optional.empty();
    }

    static String endpoint(String host, int port) {
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }
}
