package dev.soop.provider.cloud;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.definition.NodeId;
import dev.soop.node.ssh.SshKey;
import dev.soop.provider.guest.BootKey;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class NodeSelectionTest {
    private static final NodeId NODE = new NodeId("dev", "shop", "web", 1);
    private static final Map<String, String> READY = Map.of(TaggedInstance.READY, "true");

    private static TaggedInstance guest(String id, long second, Cloud.State state) {
        return new TaggedInstance(
                new Cloud.Instance(id, NODE, state, Instant.ofEpochSecond(second), "small", null, null, Map.of()));
    }

    private static TaggedInstance guest(String id, long second) {
        return guest(id, second, Cloud.State.RUNNING);
    }

    private static void keeps(TaggedInstance member, TaggedInstance spare) {
        for (NodeSelection selection :
                List.of(new NodeSelection(List.of(member, spare)), new NodeSelection(List.of(spare, member)))) {
            assertThat(selection.chosen(NODE)).contains(member);
            assertThat(selection.members()).containsExactly(member);
            assertThat(selection.spares()).containsExactly(spare);
        }
    }

    @Test
    void theOlderOfTwoUnusedTwinsStaysAndThenTheLowerId() {
        keeps(guest("b", 1), guest("a", 2));
        keeps(guest("a", 1), guest("b", 1));
    }

    @Test
    void usedMachineStaysEvenIfItIsYoungerOrHasFailed() {
        keeps(guest("b", 2).with(READY), guest("a", 1));
        keeps(guest("b", 2, Cloud.State.FAILED).with(READY), guest("a", 1));
    }

    @Test
    void unusedMachineThatFailedGivesWay() {
        keeps(guest("b", 2), guest("a", 1, Cloud.State.FAILED));
    }

    @Test
    void twinsThatWereBothUsedBothStay() {
        assertThat(new NodeSelection(
                                List.of(guest("a", 1).with(READY), guest("b", 2).with(READY)))
                        .spares())
                .isEmpty();
    }

    @Test
    void replacementTakesOverAtTheMomentItIsReady() {
        TaggedInstance old = guest("a", 1).with(READY);
        TaggedInstance replacement = guest("b", 2).with(Map.of(TaggedInstance.REPLACES, "a"));
        keeps(old, replacement);
        keeps(replacement.with(READY), old);
    }

    @Test
    void keyFromUserDataIsTrustedOnlyUntilTheMachineIsReady() {
        SshKey first = BootKey.generate().publicHalf();
        SshKey own = BootKey.generate().publicHalf();
        TaggedInstance guest = guest("a", 1)
                .with(Map.of(TaggedInstance.BOOT_KEY, first.toString(), TaggedInstance.HOST_KEY, own.toString()));
        assertThat(guest.hostKeys()).containsExactlyInAnyOrder(first, own);
        assertThat(guest.with(READY).hostKeys()).containsExactly(own);
    }
}
