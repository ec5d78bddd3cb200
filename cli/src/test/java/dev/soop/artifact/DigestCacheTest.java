package dev.soop.artifact;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.base.Sha256;
import dev.soop.base.StampedFile;
import dev.soop.definition.SourceFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DigestCacheTest {
    private static final String OLD = "a".repeat(1 << 20);
    private static final String NEW = "b".repeat(1 << 20);
    private final Instant later = Instant.now().plusSeconds(3600);

    @TempDir
    Path folder;

    private Path file;
    private StampedFile stamped;

    @BeforeEach
    void write() throws IOException {
        file = Files.writeString(folder.resolve("app.jar"), OLD);
        stamped = StampedFile.of(file);
    }

    @Test
    void fileWithTheSameStampIsNotReadAgain() throws IOException {
        digest(stamped, later);
        Files.delete(file);

        assertThat(digest(stamped, later)).isEqualTo(Sha256.of(OLD));
    }

    @Test
    void editThatKeepsTheSizeAndTheTimeOfModificationIsFound() throws IOException {
        digest(stamped, later);
        FileTime modified = Files.getLastModifiedTime(file);
        do {
            Files.setLastModifiedTime(Files.writeString(file, NEW), modified);
        } while (StampedFile.of(file).changed().equals(stamped.changed()));

        assertThat(digest(StampedFile.of(file), later)).isEqualTo(Sha256.of(NEW));
    }

    @Test
    void fileWrittenJustNowIsNotRemembered() throws IOException {
        digest(stamped, stamped.changed().plusSeconds(1));
        Files.writeString(file, NEW);

        assertThat(digest(stamped, later)).isEqualTo(Sha256.of(NEW));
    }

    @Test
    void damagedCacheIsIgnored() throws IOException {
        digest(stamped, later);
        Path cache = folder.resolve("cache");
        Files.writeString(cache, Files.readString(cache).replace(Sha256.of(OLD), Sha256.of(NEW)));

        assertThat(digest(stamped, later)).isEqualTo(Sha256.of(OLD));
    }

    private String digest(StampedFile source, Instant now) throws IOException {
        DigestCache cache = new DigestCache(folder.resolve("cache"), now);
        String digest =
                cache.measure(new SourceFile("one/app.jar", false, source)).sha256();
        cache.save();
        return digest;
    }
}
