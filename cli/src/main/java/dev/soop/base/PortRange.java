package dev.soop.base;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.function.IntPredicate;
import org.apiguardian.api.API;

/** Ports of this machine's loopback address, from which a provider gives its nodes theirs. */
@API(status = API.Status.INTERNAL)
public record PortRange(int first, int count) {
    /**
     * The first port that {@code take} accepts. Starting from the name gives a domain the same URLs after a destroy, and
     * keeps other homes apart.
     */
    public int pick(String name, IntPredicate take) {
        int start = Integer.parseInt(Sha256.of(name).substring(0, 7), 16);
        for (int i = 0; i < count; i++) {
            int port = first + (start + i) % count;
            if (take.test(port)) {
                return port;
            }
        }
        throw Failure.failed("no port from %d to %d is free. Destroy a domain.".formatted(first, first + count - 1));
    }

    public static boolean free(int port) {
        try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
            return socket.isBound();
        } catch (IOException e) {
            return false;
        }
    }
}
