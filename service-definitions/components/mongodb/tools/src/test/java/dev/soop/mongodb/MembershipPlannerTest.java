package dev.soop.mongodb;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.bson.Document;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each member is a letter; a is the primary, and a capital letter is down. */
class MembershipPlannerTest {
    @ParameterizedTest
    @CsvSource({"abc, c, true", "abC, c, true", "aBc, c, false", "ab, b, true", "abcDE, c, false", "abcDE, e, true"})
    void aMemberMayLeaveOnlyIfTheHealthyRestIsAMajority(String set, String leaver, boolean may) {
        assertThat(MembershipPlanner.canSpare(view(set), config(set), leaver)).isEqualTo(may);
    }

    @ParameterizedTest
    @CsvSource({"abc, abc, false", "abc, xbc, false", "abc, axy, true", "abc, a, true", "ab, ax, true", "a, x, true"})
    void aConfigIsForcedOnlyIfNoMajorityOfItsMembersExists(String set, String nodes, boolean forced) {
        assertThat(ReplicaSetBootstrap.majorityLost(config(set), new PeerList(letters(nodes), List.of())))
                .isEqualTo(forced);
    }

    @ParameterizedTest
    @CsvSource({"abC, abx, '', ab", "ab, abx, '', abx", "ab, abz, '', ", "ab, ab, c, ", "abC, abc, '', "})
    void theVanishedGoFirstAndOnlyThoseThatAnswerAndStayAreAdded(
            String set, String staying, String leaving, String next) {
        PeerList peers = new PeerList(letters(staying), letters(leaving));

        assertThat(MembershipPlanner.next(view(set), config(set), peers, host -> !host.equals("z"))
                        .map(config -> String.join("", config.hosts()))
                        .orElse(null))
                .isEqualTo(next);
    }

    @Test
    void aLeaverCannotBeElectedOnceAMemberThatStaysCan() {
        PeerList peers = new PeerList(letters("b"), letters("ac"));

        assertThat(MembershipPlanner.next(view("aBc"), config("abc"), peers, host -> true))
                .isEmpty();
        ReplicaSetConfig next = MembershipPlanner.next(view("abc"), config("abc"), peers, host -> true)
                .orElseThrow();
        assertThat(next.hosts().stream().filter(next::electable)).containsExactly("a", "b");
    }

    private static ReplicaSetConfig config(String set) {
        List<String> hosts = letters(set);
        List<Document> members = IntStream.range(0, hosts.size())
                .mapToObj(id -> new Document(Map.of("_id", id, "host", hosts.get(id), "priority", 1.0)))
                .toList();
        return new ReplicaSetConfig(new Document("version", 1).append("members", members));
    }

    @SuppressWarnings("JavaUtilDate") // What the driver gives.
    private static ReplicaSetView view(String set) {
        List<Document> members = letters(set).stream()
                .map(host -> new Document("name", host)
                        .append(
                                "stateStr",
                                host.equals("a")
                                        ? ReplicaSetView.PRIMARY
                                        : set.contains(host) ? ReplicaSetView.SECONDARY : "DOWN")
                        .append("optimeDate", java.util.Date.from(Instant.EPOCH)))
                .toList();
        return new ReplicaSetView("a", config(set), new Document("members", members));
    }

    private static List<String> letters(String text) {
        return text.chars()
                .map(Character::toLowerCase)
                .mapToObj(Character::toString)
                .toList();
    }
}
