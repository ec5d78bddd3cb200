package dev.soop.base;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ProgramsTest {
    @TempDir
    Path folder;

    @Test
    void programGetsTheCallersVariablesAndNoInput() throws Exception {
        ProcessBuilder shell = shell("cat; printf %s \"$WORD$HOME\"; printf no >&2; exit 3");
        assertThat(Programs.run(shell, ChronoUnit.FOREVER.getDuration()))
                .isEqualTo(new Programs.Result(3, "yes", "no"));
    }

    @Test
    void programThatOutstaysItsLimitIsEnded() {
        String mark = UUID.randomUUID().toString();
        assertThatThrownBy(() -> Programs.run(shell("sleep 600; : " + mark), Duration.ofMillis(200)))
                .isInstanceOf(TimeoutException.class);
        await().atMost(Duration.ofMinutes(1))
                .until(() -> ProcessHandle.current()
                        .children()
                        .noneMatch(
                                child -> child.info().commandLine().orElse("").contains(mark)));
    }

    @Test
    void folderIsNotTakenForAProgram() throws Exception {
        Files.createDirectories(folder.resolve("bin/sh"));
        assertThat(Programs.find(new Caller(Map.of("PATH", "bin::/bin"), folder), "sh"))
                .contains(Path.of("/bin/sh"));
    }

    private ProcessBuilder shell(String script) {
        Caller caller = new Caller(Map.of("PATH", "/usr/bin:/bin", "WORD", "yes"), folder);
        return Programs.prepare(caller, List.of("/bin/sh", "-c", script));
    }
}
