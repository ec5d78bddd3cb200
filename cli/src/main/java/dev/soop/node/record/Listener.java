package dev.soop.node.record;

import dev.soop.base.Io;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apiguardian.api.API;

/**
 * A socket that waits for TCP connections or UDP datagrams.
 *
 * @param component the one whose main process has it; empty if that is true of none
 */
@API(status = API.Status.INTERNAL)
public record Listener(InetAddress address, int port, boolean tcp, String uid, String inode, String component) {
    private static final Pattern LINE = Pattern.compile(
            " *\\d+: ([0-9A-F]{8}|[0-9A-F]{32}):([0-9A-F]{4}) \\S+ (0A|07) \\S+ \\S+ \\S+ +(\\d+) +\\d+ +(\\d+)\\b.*");

    /** Reads a line of /proc/net/tcp, or of one of its three siblings. */
    static Optional<Listener> parse(String line, Map<String, String> componentsByInode) {
        Matcher fields = LINE.matcher(line);
        if (!fields.matches()) {
            return Optional.empty();
        }
        String hex = fields.group(1);
        ByteBuffer address = ByteBuffer.allocate(hex.length() / 2);
        for (int at = 0; at < hex.length(); at += 8) {
            address.putInt(Integer.reverseBytes(Integer.parseUnsignedInt(hex, at, at + 8, 16)));
        }
        return Optional.of(new Listener(
                Io.get("cannot read an address", () -> InetAddress.getByAddress(address.array())),
                Integer.parseInt(fields.group(2), 16),
                fields.group(3).equals("0A"),
                fields.group(4),
                fields.group(5),
                componentsByInode.getOrDefault("[" + fields.group(5) + "]", "")));
    }
}
