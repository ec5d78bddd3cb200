package dev.soop.provider.docker;

import static java.util.stream.Collectors.joining;

import dev.soop.base.Failure;
import dev.soop.base.Sha256;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The addresses of a network, written as 172.18.0.0/16. */
record DockerSubnet(String cidr) {
    /** The network's own address and the gateway's come first, and the broadcast address last. */
    private static final int FIRST = 2;

    /**
     * The address follows from the name, so runs that do not know of each other agree on it, and a node that replaces a
     * lost one gets the address that its peers have in their config.
     */
    String addressFor(String name, Set<String> taken) {
        String[] parts = cidr.split("[./]", -1);
        long base = Stream.of(parts).limit(4).mapToLong(Long::parseLong).reduce(0, (high, low) -> high * 256 + low);
        long size = (1L << (32 - Integer.parseInt(parts[4]))) - FIRST - 1;
        long start = Long.parseLong(Sha256.of(name).substring(0, 12), 16);
        for (long step = 0; step < size; step++) {
            long number = base + FIRST + (start + step) % size;
            String address = IntStream.of(24, 16, 8, 0)
                    .mapToObj(shift -> String.valueOf((number >> shift) & 255))
                    .collect(joining("."));
            if (!taken.contains(address)) {
                return address;
            }
        }
        throw Failure.failed("the network %s has no address left for %s. Give Docker larger default-address-pools."
                .formatted(cidr, name));
    }
}
