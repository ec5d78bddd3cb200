package dev.soop.provider.ssh;

import dev.soop.definition.NodeId;
import dev.soop.node.Layout;
import dev.soop.node.Machine;
import dev.soop.node.Share;
import dev.soop.node.ssh.SshTransport;
import dev.soop.provider.NodeTag;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A claimed host, or a slot of one. */
record HostMachine(
        HostStatus.Claim held,
        PoolMember member,
        SshTransport transport,
        Layout layout,
        String address,
        Optional<Share> share)
        implements Machine {
    @Override
    public NodeId id() {
        return held.node();
    }

    @Override
    public String location() {
        return member.toString();
    }

    @Override
    public String publicEndpoint(int port) {
        return Machine.endpoint(transport.login().host(), port);
    }

    @Override
    public String claim() {
        return NodeTag.of(id());
    }

    @Override
    public String externalAddress() {
        return transport.login().jump() != null
                ? address
                : resolved(transport.login().host());
    }

    /** A firewall rule takes an address, not a name. */
    private String resolved(String host) {
        try {
            return InetAddress.getByName(host).getHostAddress();
        } catch (UnknownHostException e) {
            return address;
        }
    }

    /** The address may differ after a reconnection, where a name stands for several. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof HostMachine that
                && id().equals(that.id())
                && layout.equals(that.layout)
                && member.equals(that.member);
    }

    @Override
    public int hashCode() {
        return Objects.hash(id(), member);
    }
}
