package dev.soop.provider.ssh;

import dev.soop.base.ExitCode;
import dev.soop.base.Failure;
import dev.soop.definition.NodeId;
import dev.soop.definition.PoolHost;
import dev.soop.definition.ProviderSettings;
import dev.soop.node.Call;
import dev.soop.node.Node;
import dev.soop.node.NodeFailure;
import dev.soop.node.Script;
import dev.soop.node.Shells;
import dev.soop.node.ssh.Ssh;
import dev.soop.node.ssh.SshException;
import dev.soop.node.ssh.SshTransport;
import dev.soop.provider.NodeTag;
import dev.soop.provider.Provider;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A host of the pool, and the script that keeps its claims. */
final class PoolMember {
    private static final Script SCRIPT =
            new Script(Script.named(PoolMember.class, "slot").text()
                    + Script.named(PoolMember.class, "claim").text());

    /** One script, so that the checks cost a claim no round trip. */
    private static final Script CHECKED =
            new Script(Script.named(PoolMember.class, "root").text() + SCRIPT.text());

    private final int position;
    private final PoolHost entry;
    private final ProviderSettings.Ssh settings;
    private final Ssh ssh;
    private @Nullable SshTransport transport;

    PoolMember(int position, ProviderSettings.Ssh settings, Ssh ssh) {
        this.position = position;
        this.entry = settings.hosts().get(position);
        this.settings = settings;
        this.ssh = ssh;
    }

    int position() {
        return position;
    }

    PoolHost entry() {
        return entry;
    }

    ProviderSettings.Ssh settings() {
        return settings;
    }

    HostStatus look() {
        return ask(SCRIPT, "reading its claim", "look");
    }

    /** The claim that the node would make here. A port that the host is yet to pick is 0. */
    HostStatus.Claim claimFor(Provider.Order order, String serial) {
        NodeId node = order.id();
        if (entry.nodes() == 1) {
            return new HostStatus.Claim(node, serial, "", Map.of());
        }
        Map<String, Integer> ports = new TreeMap<>();
        order.ports().forEach(wish -> ports.put(wish.key(), wish.number()));
        return new HostStatus.Claim(node, serial, String.join(".", HostLoad.roleOf(node)) + "." + node.index(), ports);
    }

    /** Makes the claim if the host has room and the ports, and tells who is there now. */
    HostStatus claim(HostStatus.Claim claim) {
        return change(
                CHECKED,
                "claiming it for " + claim.node(),
                "claim",
                claim,
                "",
                claim.ports().keySet());
    }

    /** Fails as {@link #claim} would, and changes nothing. */
    HostStatus checkClaim(NodeId node) {
        return ask(CHECKED, "claiming it for " + node, "look");
    }

    /** Also finds what fails only some deploys. */
    void requireUsableRoot() {
        ask(CHECKED, "checking its root folder", "examine");
    }

    HostStatus claimPorts(HostStatus.Claim claim, List<String> wishes) {
        return change(SCRIPT, "claiming ports for " + claim.node(), "claim-ports", claim, "", wishes);
    }

    HostStatus releasePorts(HostStatus.Claim claim, List<String> wishes) {
        return change(SCRIPT, "releasing ports of " + claim.node(), "release-ports", claim, "", wishes);
    }

    /** @param user goes too if it is a slot's */
    void release(HostStatus.Claim claim, @Nullable String user) {
        change(SCRIPT, "releasing it", "release", claim, Objects.requireNonNullElse(user, ""), List.of());
    }

    /** Releases a fresh claim, unless another run has begun to use it. */
    void withdraw(HostStatus.Claim claim) {
        change(SCRIPT, "releasing it", "withdraw", claim, "", List.of());
    }

    private HostStatus change(
            Script script, String doing, String verb, HostStatus.Claim claim, String user, Collection<String> wishes) {
        return ask(
                script,
                doing,
                verb,
                claim.serial(),
                NodeTag.of(claim.node()),
                claim.slot(),
                user,
                String.join(" ", wishes));
    }

    private synchronized SshTransport transport() throws SshException {
        if (transport == null) {
            transport = ssh.transport(ssh.resolve(entry.destination(), entry.access()));
        }
        return transport;
    }

    /** A host that does not answer gives a {@link NodeFailure} of the kind UNREACHABLE. */
    private HostStatus ask(Script script, String doing, String verb, String... words) {
        List<String> arguments = new ArrayList<>(
                List.of(settings.root(), settings.ssh().sudo() ? "soop" : "", verb, String.valueOf(entry.nodes())));
        arguments.addAll(List.of(words));
        try {
            SshTransport reached = transport();
            Duration patience = settings.ssh().timeout().multipliedBy(3);
            Call.Reply reply = Shells.ask(reached, script.with(arguments), patience);
            if (reply.status() != 0) {
                throw failure(doing, reply);
            }
            return HostStatus.parse(this, reached, reply.output());
        } catch (IOException e) {
            throw failure(e);
        }
    }

    private Failure failure(String doing, Call.Reply reply) {
        if (reply.errors().contains("No space left on device") || reply.errors().contains("Disk quota exceeded")) {
            return new NodeFailure(
                    NodeFailure.Kind.DISK_FULL,
                    "%s: %s failed: the disk is full at %s. Free some space there, or take the host out of the pool."
                            .formatted(this, doing, settings.root()));
        }
        return Failure.failed("%s: %s failed with exit status %d%s"
                .formatted(
                        this,
                        doing,
                        reply.status(),
                        Node.quoted(reply.errors().lines().toList())));
    }

    private Failure failure(IOException error) {
        Optional<SshException> known = SshException.in(error);
        SshException.Kind kind = known.map(SshException::kind).orElse(SshException.Kind.UNREACHABLE);
        String message = known.map(Failure::describe).orElse(this + " is unreachable: " + Failure.describe(error));
        if (kind == SshException.Kind.SETUP) {
            return new Failure(ExitCode.BAD_INPUT, message, error);
        } else if (kind != SshException.Kind.UNREACHABLE) {
            return new Failure(ExitCode.FAILED, message, error);
        }
        // The reason may name only a jump host, or what an alias stands for.
        boolean named = message.contains(entry.destination().host());
        return new NodeFailure(NodeFailure.Kind.UNREACHABLE, named ? message : this + ": " + message, error);
    }

    @Override
    public String toString() {
        return entry.toString();
    }
}
