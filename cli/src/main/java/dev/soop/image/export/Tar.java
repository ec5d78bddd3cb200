package dev.soop.image.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.base.Content;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;

/** Plain ustar archives, with none of the extended headers that OVA importers stumble over. */
final class Tar {
    /** A larger member's size is written in binary, which ustar does not provide for. */
    static final long LARGEST = (8L << 30) - 1;

    record TarEntry(String name, long bytes, Content content) {
        static TarEntry of(String name, String text) {
            byte[] bytes = text.getBytes(UTF_8);
            return new TarEntry(name, bytes.length, Content.of(bytes));
        }

        static TarEntry of(String name, Path file) throws IOException {
            return new TarEntry(name, Files.size(file), () -> Files.newInputStream(file));
        }
    }

    private Tar() {}

    static void write(Path out, List<TarEntry> members) throws IOException {
        try (TarArchiveOutputStream tar =
                new TarArchiveOutputStream(new BufferedOutputStream(Files.newOutputStream(out), 1 << 20))) {
            tar.setBigNumberMode(TarArchiveOutputStream.BIGNUMBER_STAR);
            for (TarEntry member : members) {
                TarArchiveEntry entry = new TarArchiveEntry(member.name);
                entry.setSize(member.bytes);
                tar.putArchiveEntry(entry);
                try (InputStream in = new BufferedInputStream(member.content.open(), 1 << 20)) {
                    in.transferTo(tar);
                }
                tar.closeArchiveEntry();
            }
        }
    }
}
