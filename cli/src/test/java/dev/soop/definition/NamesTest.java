package dev.soop.definition;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class NamesTest {
    @Test
    void usersInOtherScriptsStayApart() {
        assertThat(Stream.of("张伟", "王芳", "иван1", "пётр1").map(Names::fitForHost))
                .doesNotHaveDuplicates()
                .allMatch(Names::isLabel);
    }
}
