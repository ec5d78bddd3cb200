package dev.soop.mongodb;

import java.util.Optional;
import java.util.function.Predicate;

/** What the primary changes to make the set match the peers. MongoDB takes one member's change at a time. */
final class MembershipPlanner {
    private MembershipPlanner() {}

    /** @param canJoin whether a server answers, and holds no other set's data */
    static Optional<ReplicaSetConfig> next(
            ReplicaSetView primary, ReplicaSetConfig config, PeerList peers, Predicate<String> canJoin) {
        for (String host : config.hosts()) {
            if (!peers.all().contains(host) && !host.equals(primary.host())) {
                return Optional.of(config.without(host));
            }
        }
        for (String host : peers.staying()) {
            if (!config.hosts().contains(host) && canJoin.test(host)) {
                return Optional.of(config.with(host));
            }
        }
        // The primary must end up on a member that stays, but only once one of those can take over.
        boolean hasSuccessor = peers.staying().stream().anyMatch(primary::healthy);
        for (String host : config.hosts()) {
            boolean electable = !hasSuccessor || peers.staying().contains(host);
            if (!host.equals(primary.host()) && config.electable(host) != electable) {
                return Optional.of(config.withElectable(host, electable));
            }
        }
        return Optional.empty();
    }

    /** Whether the healthy members would still be a majority without this one. */
    static boolean canSpare(ReplicaSetView primary, ReplicaSetConfig config, String host) {
        var others =
                config.voters().stream().filter(voter -> !voter.equals(host)).toList();
        return 2 * others.stream().filter(primary::healthy).count() > others.size();
    }
}
