package dev.soop.provider.guest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.base.AtomicFile;
import dev.soop.base.Programs;
import dev.soop.e2e.Rigs;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BootKeyTest {
    @Test
    void openSshFindsThePublicHalfInThePrivateOne(@TempDir Path folder) throws Exception {
        BootKey key = BootKey.generate();
        Path file = folder.resolve("key");
        AtomicFile.writePrivate(file, key.privateHalf().reveal().getBytes(UTF_8));

        ProcessBuilder keygen = new ProcessBuilder(Rigs.program("ssh-keygen").toString(), "-y", "-f", file.toString());
        assertThat(Programs.run(keygen, Duration.ofMinutes(1)).output().strip())
                .isEqualTo(key.publicHalf().toString());
    }
}
