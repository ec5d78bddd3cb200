package dev.soop.provider.ssh;

import dev.soop.base.Failure;
import dev.soop.definition.DockerSettings;
import dev.soop.definition.NodeId;
import dev.soop.node.PortWish;
import dev.soop.node.Share;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A slot of a shared host. It asks the host only where its ports change. */
final class HostShare implements Share {
    private final HostStatus.Claim claim;
    private volatile HostStatus host;

    HostShare(HostStatus host, HostStatus.Claim claim) {
        this.host = host;
        this.claim = claim;
    }

    @Override
    public int port(PortWish wish) {
        return ports().getOrDefault(wish.key(), wish.number());
    }

    @Override
    public Optional<NodeId> holder(int port) {
        return host.claims().stream()
                .filter(other -> other.ports().containsValue(port))
                .map(HostStatus.Claim::node)
                .findFirst();
    }

    @Override
    public void claimPorts(Collection<PortWish> wishes) {
        if (holds(wishes)) {
            return;
        }
        host = host.member().claimPorts(claim, keys(wishes));
        if (!holds(wishes)) {
            throw wishes.stream()
                    .flatMap(wish -> refusal(wish).stream())
                    .findFirst()
                    .orElseGet(() -> Failure.failed(
                            "%s is no longer on %s. Deploy again.".formatted(claim.node(), host.member())));
        }
    }

    @Override
    public void keepPorts(Collection<PortWish> wishes) {
        List<String> wanted = keys(wishes);
        List<String> surplus = ports().keySet().stream()
                .filter(key -> !key.endsWith("=any") && !wanted.contains(key))
                .toList();
        if (!surplus.isEmpty()) {
            host = host.member().releasePorts(claim, surplus);
        }
    }

    @Override
    public Optional<DockerSettings.Size> limits(String size) {
        return Optional.ofNullable(host.member().settings().sizes().get(size));
    }

    @Override
    public List<String> warnings(String size) {
        List<String> warnings = new ArrayList<>();
        boolean sudo = host.member().settings().ssh().sudo();
        if (!sudo) {
            warnings.add(
                    "without sudo, all nodes on %s share the user %s: each can read the others' data and secrets, and stop their processes."
                            .formatted(host.member(), host.transport().login().user()));
        }
        if (limits(size).isPresent() && !(sudo && host.systemd())) {
            warnings.add("nodes on %s have no limits on memory or CPU, since `sizes` needs %s."
                    .formatted(host.member(), sudo ? "systemd" : "sudo"));
        }
        return warnings;
    }

    private Optional<Failure> refusal(PortWish wish) {
        return holder(wish.number())
                .filter(holder -> !holder.equals(claim.node()))
                .map(holder -> wish.refused(claim.node(), holder, host.member().toString()));
    }

    private boolean holds(Collection<PortWish> wishes) {
        return ports().keySet().containsAll(keys(wishes));
    }

    private Map<String, Integer> ports() {
        return host.claims().stream()
                .filter(one -> one.node().equals(claim.node()) && one.serial().equals(claim.serial()))
                .findFirst()
                .map(HostStatus.Claim::ports)
                .orElse(Map.of());
    }

    private static List<String> keys(Collection<PortWish> wishes) {
        return wishes.stream().map(PortWish::key).toList();
    }
}
