package dev.soop.provider.ssh;

import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.definition.NodeId;
import dev.soop.definition.PoolHost;
import dev.soop.definition.SshAddress;
import dev.soop.definition.SshSettings;
import dev.soop.provider.Provider;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class HostAssignmentTest {
    @Property(tries = 500, seed = "3")
    void firstWishesAloneHouseEveryNodeWhereverThatIsPossible(@ForAll long seed) {
        Random random = new Random(seed);
        int hosts = 1 + random.nextInt(6);
        Map<NodeId, List<Integer>> preferences = new HashMap<>();
        for (int index = 1 + random.nextInt(hosts); index > 0; index--) {
            List<Integer> fitting = new ArrayList<>(IntStream.range(0, hosts)
                    .filter(host -> random.nextInt(5) < 3)
                    .boxed()
                    .toList());
            Collections.shuffle(fitting, random);
            preferences.put(new NodeId("d", "s", "r", index), fitting);
        }
        boolean possible = possible(List.copyOf(preferences.values()), Set.of());

        assertThat(new HostAssignment(preferences).unassigned().isEmpty()).isEqualTo(possible);
        if (possible) {
            claimAll(preferences);
        }
    }

    @Test
    void largePoolIsSharedOutInFewRounds() {
        assertThat(claimAll(preferences(100, "web"))).isOne();
        assertThat(claimAll(preferences(100, "web", "api", "db", "cache"))).isLessThan(20);
    }

    private static Map<NodeId, List<Integer>> preferences(int hosts, String... roles) {
        PoolHost any = new PoolHost(
                new SshAddress(null, "h", null), new SshSettings.Access(null, null, null, null), null, null, List.of());
        Map<NodeId, List<Integer>> preferences = new HashMap<>();
        for (int node = 0; node < hosts; node++) {
            NodeId id = new NodeId("d", "s", roles[node % roles.length], 1 + node / roles.length);
            preferences.put(
                    id,
                    new ArrayList<>(HostRanking.of(
                            new Provider.Order(id, "small", List.of()), Collections.nCopies(hosts, any))));
        }
        return preferences;
    }

    /** Returns the number of rounds. */
    private static int claimAll(Map<NodeId, List<Integer>> preferences) {
        int rounds = 0;
        for (; !preferences.isEmpty(); rounds++) {
            HostAssignment assignment = new HostAssignment(preferences);
            assertThat(assignment.unassigned()).isEmpty();
            Map<NodeId, Integer> claims = assignment.next();
            assertThat(claims.values()).isNotEmpty().doesNotHaveDuplicates();
            claims.forEach((node, host) -> assertThat(preferences.remove(node)).startsWith(host));
            preferences.values().forEach(hosts -> hosts.removeAll(claims.values()));
        }
        return rounds;
    }

    private static boolean possible(List<List<Integer>> preferences, Set<Integer> taken) {
        return preferences.isEmpty()
                || preferences.get(0).stream()
                        .filter(host -> !taken.contains(host))
                        .anyMatch(host -> possible(
                                preferences.subList(1, preferences.size()),
                                Stream.concat(taken.stream(), Stream.of(host)).collect(toSet())));
    }
}
