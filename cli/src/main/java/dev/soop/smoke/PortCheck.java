package dev.soop.smoke;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.soop.node.Facts;
import dev.soop.node.Machine;
import dev.soop.node.Node;
import dev.soop.node.Unit;
import dev.soop.node.record.Listener;
import java.net.Inet4Address;
import java.util.List;
import java.util.Optional;
import org.apiguardian.api.API;

/** Compares a component's ports with the sockets on its node. Where those are not known, it finds nothing wrong. */
@API(status = API.Status.INTERNAL)
public record PortCheck(Node node, Facts facts, Unit unit) {
    private static final String LOOPBACK = "127.0.0.1";

    /** Says so if another program would answer in the component's place. */
    public Optional<String> taken() {
        return unit.ports().values().stream()
                .flatMap(port -> holder(port).map(holder -> inUse(port, holder)).stream())
                .findFirst();
    }

    /** For a port that is known to be another's. */
    public String inUse(int port) {
        return inUse(port, holder(port).orElse(""));
    }

    /** Says so if a public port is open only where its URL does not lead. */
    public Optional<String> hidden() {
        return unit.publicPorts().stream()
                .flatMap(name -> hidden(name).stream())
                .findFirst();
    }

    public Optional<String> hidden(String name) {
        int port = number(name);
        List<Listener> listeners = tcp(port);
        if (listeners.isEmpty()
                || listeners.stream().anyMatch(one -> !one.address().isLoopbackAddress() || onNodeAddress(one))) {
            return Optional.empty();
        }
        return Optional.of("its public port %s listens only on %s, so nothing answers at %s. Bind it to 0.0.0.0 or %s."
                .formatted(
                        name,
                        listeners.stream()
                                .map(one -> Machine.endpoint(
                                        one.address().getHostAddress().replace("0:0:0:0:0:0:0:", "::"), port))
                                .distinct()
                                .collect(joining(" and ")),
                        node.machine().publicEndpoint(port),
                        "{{node.address}}"));
    }

    /** Whether nothing listens on a port. A rule of the firewall may pass connections on with no socket. */
    public boolean silent(String name) {
        int port = number(name);
        List<Listener> all = facts.listeners();
        return all != null && all.stream().noneMatch(one -> one.port() == port) && !node.accepts(port);
    }

    private String inUse(int port, String holder) {
        return "port %d of %s is in use by another program%s on %s. Stop that program."
                .formatted(
                        port,
                        unit.component(),
                        holder.isEmpty() ? "" : " (" + holder + ")",
                        node.machine().location());
    }

    /** Only the sockets that a connection would reach count: others may share the number on another address. */
    private Optional<String> holder(int port) {
        List<Listener> listeners = tcp(port);
        int first = listeners.stream().mapToInt(this::precedence).min().orElse(0);
        return listeners.stream()
                .filter(one -> precedence(one) == first && !one.component().equals(unit.component()))
                .flatMap(one -> node.processes().stranger(unit.component(), one.inode(), one.uid()).stream())
                .findFirst()
                .filter(holder -> node.accepts(port));
    }

    private int precedence(Listener listener) {
        if (onNodeAddress(listener)) {
            return 0;
        } else if (listener.address().isAnyLocalAddress()) {
            return listener.address() instanceof Inet4Address ? 1 : 2;
        }
        return listener.address().getHostAddress().equals(LOOPBACK) ? 3 : 4;
    }

    private boolean onNodeAddress(Listener listener) {
        String address = node.machine().address();
        return listener.address().getHostAddress().equals(address.equals("localhost") ? LOOPBACK : address);
    }

    private List<Listener> tcp(int port) {
        List<Listener> all = facts.listeners();
        return all == null
                ? List.of()
                : all.stream().filter(one -> one.tcp() && one.port() == port).toList();
    }

    private int number(String name) {
        return requireNonNull(unit.ports().get(name));
    }
}
