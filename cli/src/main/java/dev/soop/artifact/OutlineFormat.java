package dev.soop.artifact;

import static java.util.Objects.requireNonNull;

import dev.soop.base.Content;
import dev.soop.base.QuickGzip;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeSet;
import java.util.zip.GZIPInputStream;

/**
 * The stored form of an outline: gzip of the manifest, an empty line, and the content of each {@code definition}
 * entry in the manifest's order. It is no tar, so that a deploy need not load the classes for one.
 */
final class OutlineFormat {
    private OutlineFormat() {}

    static byte[] write(Manifest manifest, Map<String, Content> contents) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream out = new QuickGzip(bytes)) {
            out.write(manifest.bytes());
            out.write('\n');
            for (String path : new TreeSet<>(manifest.texts())) {
                try (InputStream in = requireNonNull(contents.get(path)).open()) {
                    in.transferTo(out);
                }
            }
        }
        return bytes.toByteArray();
    }

    static StoredTree read(byte[] outline) throws IOException {
        try (InputStream in = new BufferedInputStream(new GZIPInputStream(new ByteArrayInputStream(outline)))) {
            Manifest manifest = Manifest.parse(upToEmptyLine(in));
            Map<String, Content> contents = new HashMap<>();
            for (Artifact.Entry entry : manifest.entries().values()) {
                if (manifest.texts().contains(entry.path())) {
                    Content content = Content.of(in.readNBytes((int) entry.size()));
                    VerifiedStream.verify(content, entry);
                    contents.put(entry.path(), content);
                }
            }
            // Reading to the end is also what makes gzip check its CRC, which covers the manifest.
            if (in.read() >= 0) {
                throw new IOException("it holds more than its manifest lists");
            }
            return new StoredTree(manifest, contents);
        }
    }

    private static byte[] upToEmptyLine(InputStream in) throws IOException {
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        int previous = 0;
        for (int next = in.read(); next != '\n' || previous != '\n'; next = in.read()) {
            if (next < 0 || text.size() > Manifest.MAX_BYTES) {
                throw new IOException("its manifest has no end");
            }
            text.write(next);
            previous = next;
        }
        return text.toByteArray();
    }
}
