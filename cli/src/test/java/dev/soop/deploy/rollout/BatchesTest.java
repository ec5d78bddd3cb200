package dev.soop.deploy.rollout;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.definition.Role;
import java.util.List;
import org.junit.jupiter.api.Test;

class BatchesTest {
    private static final List<Integer> NODES = List.of(1, 2, 3, 4, 5, 6);

    @Test
    void canaryComesFirstThenBatches() {
        assertThat(Batches.of(NODES, node -> true, 2)).hasToString("[[1], [2, 3], [4, 5], [6]]");
    }

    @Test
    void nodesThatServeNobodyGoTogetherBeforeTheCanary() {
        assertThat(Batches.of(NODES, node -> node < 4, 5)).hasToString("[[4, 5, 6], [1], [2, 3]]");
    }

    @Test
    void allSkipsTheCanary() {
        assertThat(Batches.of(NODES, node -> true, Role.ALL)).containsExactly(NODES);
    }
}
