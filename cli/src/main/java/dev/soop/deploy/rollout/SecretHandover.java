package dev.soop.deploy.rollout;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.groupingBy;

import dev.soop.base.Failure;
import dev.soop.base.Parallel;
import dev.soop.base.Secret;
import dev.soop.deploy.Context;
import dev.soop.deploy.Event;
import dev.soop.deploy.ObservedNode;
import dev.soop.node.NodeRecord;
import java.util.List;
import java.util.Map;

/**
 * A service's secrets go with its last node, but a service that it talked to may have logged one. That service's record
 * takes over just those, so that they stay masked.
 */
record SecretHandover(Context context) {
    void run(List<ObservedNode> doomed, List<ObservedNode> spared) {
        Map<String, List<ObservedNode>> heirs = spared.stream()
                .filter(node -> node.facts().record() != null)
                .collect(groupingBy(node -> node.id().service()));
        List<Secret> secrets = doomed.stream()
                .filter(node -> !heirs.containsKey(node.id().service()))
                .flatMap(node -> node.service().secrets())
                .distinct()
                .toList();
        if (!secrets.isEmpty()) {
            heirs.values().forEach(nodes -> handOver(secrets, nodes));
        }
    }

    private void handOver(List<Secret> secrets, List<ObservedNode> nodes) {
        try {
            List<Secret> logged = Parallel.map(nodes, node -> node.node().logs().holding(secrets)).stream()
                    .flatMap(List::stream)
                    .toList();
            Parallel.each(logged.isEmpty() ? List.<ObservedNode>of() : nodes, node -> {
                NodeRecord record = requireNonNull(node.facts().record());
                node.node()
                        .files()
                        .write(new NodeRecord(
                                NodeRecord.FORMAT,
                                record.service().masking(logged.stream()),
                                record.placements(),
                                record.tenancy()));
            });
        } catch (Failure e) {
            context.tell(new Event.Warning("the logs of %s may show secrets of a removed service: %s"
                    .formatted(nodes.get(0).id().service(), Failure.describe(e))));
        }
    }
}
