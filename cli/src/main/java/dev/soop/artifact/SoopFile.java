package dev.soop.artifact;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.soop.base.Content;
import dev.soop.definition.Version;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.apache.commons.compress.archivers.tar.TarFile;

/** A .soop file: a tar with the manifest first, and with nothing in it that depends on who wrote it or when. */
final class SoopFile {
    private SoopFile() {}

    static String name(String service, Version version) {
        return service + "-" + version + ".soop";
    }

    static void write(Manifest manifest, Map<String, Content> contents, Path file) throws IOException {
        Path folder = requireNonNull(file.toAbsolutePath().getParent());
        if (!Files.isDirectory(folder)) {
            Files.createDirectories(folder);
        }
        Path partial = folder.resolve("." + UUID.randomUUID() + ".soop");
        try {
            try (FileChannel channel =
                            FileChannel.open(partial, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
                    OutputStream out = new BufferedOutputStream(Channels.newOutputStream(channel), 1 << 16);
                    TarArchiveOutputStream tar = new TarArchiveOutputStream(out, UTF_8.name())) {
                tar.setLongFileMode(TarArchiveOutputStream.LONGFILE_POSIX);
                tar.setBigNumberMode(TarArchiveOutputStream.BIGNUMBER_POSIX);
                tar.setAddPaxHeadersForNonAsciiNames(true);
                byte[] text = manifest.bytes();
                add(tar, new Artifact.Entry(Manifest.FILE, text.length, "", false), Content.of(text));
                for (Artifact.Entry entry : manifest.entries().values()) {
                    add(tar, entry, requireNonNull(contents.get(entry.path())));
                }
                tar.finish();
                out.flush();
                channel.force(true);
            }
            Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(partial);
        }
    }

    private static void add(TarArchiveOutputStream tar, Artifact.Entry entry, Content content) throws IOException {
        TarArchiveEntry header = new TarArchiveEntry(entry.path());
        header.setSize(entry.size());
        header.setMode(entry.executable() ? 0100755 : 0100644);
        header.setModTime(0);
        header.setIds(0, 0);
        header.setNames("", "");
        tar.putArchiveEntry(header);
        try (InputStream in = content.open()) {
            VerifiedStream.copy(in, tar);
        }
        tar.closeArchiveEntry();
    }

    /** Verifies the file. It is not kept open: each content reads its own stretch of it, and checks that again. */
    static StoredTree read(Path file) throws IOException {
        try (FileChannel channel = FileChannel.open(file);
                TarFile tar = new TarFile(channel, 512, 512, UTF_8.name(), false)) {
            List<TarArchiveEntry> headers = tar.getEntries();
            if (headers.isEmpty() || !headers.get(0).getName().equals(Manifest.FILE)) {
                throw new IOException("it does not start with a manifest");
            }
            Manifest manifest;
            try (InputStream in = tar.getInputStream(headers.get(0))) {
                manifest = Manifest.parse(in.readNBytes(Manifest.MAX_BYTES));
            }
            Map<String, Content> contents = new HashMap<>();
            for (TarArchiveEntry header : headers.subList(1, headers.size())) {
                Artifact.Entry entry = manifest.entries().get(header.getName());
                if (entry == null
                        || contents.containsKey(entry.path())
                        || header.getLinkFlag() != TarArchiveEntry.LF_NORMAL) {
                    throw new IOException("it holds an entry that its manifest does not list");
                }
                VerifiedStream.verify(() -> tar.getInputStream(header), entry);
                contents.put(entry.path(), stretch(file, header.getDataOffset(), entry));
            }
            for (String path : manifest.entries().keySet()) {
                if (!contents.containsKey(path)) {
                    throw new IOException(path + " is missing");
                }
            }
            return new StoredTree(manifest, contents);
        } catch (IllegalArgumentException e) {
            throw new IOException("a tar header is malformed", e);
        }
    }

    private static Content stretch(Path file, long offset, Artifact.Entry entry) {
        return () -> new VerifiedStream(
                Channels.newInputStream(FileChannel.open(file).position(offset)),
                entry,
                "changed in " + file + " while soop was using it");
    }
}
