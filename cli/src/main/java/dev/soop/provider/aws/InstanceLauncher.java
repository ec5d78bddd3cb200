package dev.soop.provider.aws;

import dev.soop.base.Failure;
import dev.soop.base.Sha256;
import dev.soop.definition.NodeId;
import dev.soop.provider.cloud.Cloud;
import dev.soop.provider.cloud.Tags;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Launches a node once, however many runs and retries ask for it.
 *
 * <p>EC2 launches one instance for each client token, and remembers a token long after its instance has vanished.
 * So a token is the node, its security group, which is new after each destroy, and a generation, which every run
 * works out alike: the one after the last that EC2 shows.
 */
final class InstanceLauncher {
    private static final int ORDERS = 10;
    private static final int GENERATIONS_AN_HOUR = 1000;

    private final Ec2 ec2;
    private final Instances instances;
    private final LaunchRequest order;
    private final NodeId node;
    private final String stem;

    InstanceLauncher(Ec2 ec2, Instances instances, LaunchRequest order) {
        this.ec2 = ec2;
        this.instances = instances;
        this.order = order;
        node = order.launch().node();
        stem = "soop-"
                + Sha256.of(String.join("\n", order.group(), node.service(), node.shortName()))
                        .substring(0, 40) + "-";
    }

    Cloud.Instance run() {
        Query query = order.query();
        long generation = 0;
        for (int i = 0; i < ORDERS; i++) {
            List<Xml> shown = shown();
            Optional<Xml> existing = shown.stream().filter(this::serves).findFirst();
            if (existing.isPresent()) {
                return Instances.read(existing.get(), node, existing.get().tags());
            }
            generation = Math.max(generation, after(shown));
            query.with("ClientToken", stem + generation);
            try {
                Xml item = ec2.outlasting(
                                "InvalidGroup.NotFound|InvalidSecurityGroupID.NotFound", () -> ec2.call(query))
                        .all("instancesSet/item")
                        .get(0);
                if (serves(item)) {
                    return Instances.read(item, node, order.tags());
                }
                generation++;
            } catch (Ec2Error refusal) {
                if (refusal.is("IdempotentInstanceTerminated")) {
                    generation = leap(generation);
                } else if (!refusal.is("IdempotentParameterMismatch")) {
                    throw refusal;
                } else if (!holderShows(generation)) {
                    generation = leap(generation);
                }
            }
        }
        throw Failure.failed("Each instance that AWS offered for " + node + " had been terminated. Deploy again.");
    }

    /** Another run's user-data differs from ours. Its instance is either about to show, or long gone. */
    private boolean holderShows(long generation) {
        Supplier<Optional<List<Xml>>> news = () -> Optional.of(shown())
                .filter(shown -> after(shown) > generation || shown.stream().anyMatch(this::serves));
        return Backoff.poll(ec2.lag(), news).isPresent();
    }

    /** Past all vanished instances in one step: those of this hour are still shown. */
    private static long leap(long generation) {
        return Math.max(
                generation + 1, Duration.between(Instant.EPOCH, Instant.now()).toHours() * GENERATIONS_AN_HOUR);
    }

    private List<Xml> shown() {
        return instances.shown(node.domain()).stream()
                .filter(item -> Tags.node(item.tags()).equals(Optional.of(node)))
                .toList();
    }

    private boolean serves(Xml item) {
        return Instances.lives(item)
                && !item.text("instanceId").equals(order.launch().replaces());
    }

    private long after(List<Xml> shown) {
        return shown.stream()
                .map(item -> item.text("clientToken"))
                .filter(token -> token.matches(stem + "[0-9]{1,18}"))
                .mapToLong(token -> Long.parseLong(token.substring(stem.length())) + 1)
                .max()
                .orElse(0);
    }
}
