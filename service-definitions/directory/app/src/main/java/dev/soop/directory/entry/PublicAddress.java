package dev.soop.directory.entry;

import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.Stream;
import org.apiguardian.api.API;

/** Tells an address on the internet from one that leads into a network of one's own. */
@API(status = API.Status.INTERNAL)
public final class PublicAddress {
    /** Private, loopback, link-local, shared, reserved and multicast, and Azure's address for its own services. */
    private static final List<String> NOT_PUBLIC = List.of(
            "0.0.0.0/8",
            "10.0.0.0/8",
            "100.64.0.0/10",
            "127.0.0.0/8",
            "168.63.129.16/32",
            "169.254.0.0/16",
            "172.16.0.0/12",
            "192.0.0.0/24",
            "192.168.0.0/16",
            "198.18.0.0/15",
            "224.0.0.0/3");

    private PublicAddress() {}

    public static boolean isPublic(InetAddress address) {
        ByteBuffer bytes = ByteBuffer.wrap(address.getAddress());
        int first = bytes.getInt(0);
        if (bytes.limit() == Integer.BYTES) {
            return isPublic(first);
        }
        // NAT64 leads to the IPv4 address in its last bytes.
        if (first == 0x0064ff9b && bytes.getLong(4) == 0) {
            return isPublic(bytes.getInt(12));
        }
        // Global unicast, but for the tunnels of Teredo and 6to4.
        return first >>> 29 == 1 && first != 0x20010000 && first >>> 16 != 0x2002;
    }

    private static boolean isPublic(int address) {
        return NOT_PUBLIC.stream().noneMatch(range -> {
            int[] numbers =
                    Stream.of(range.split("[./]")).mapToInt(Integer::parseInt).toArray();
            int start = numbers[0] << 24 | numbers[1] << 16 | numbers[2] << 8 | numbers[3];
            return (start ^ address) >>> (32 - numbers[4]) == 0;
        });
    }
}
