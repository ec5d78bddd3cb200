package dev.soop.artifact;

import dev.soop.base.Content;
import dev.soop.base.Sha256;
import dev.soop.definition.SourceFile;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.security.DigestInputStream;
import java.security.MessageDigest;

/** Gives exactly the bytes of a manifest's entry, or fails before it gives the last of them. */
final class VerifiedStream extends InputStream {
    private final InputStream in;
    private final Artifact.Entry entry;
    private final String complaint;
    private final MessageDigest digest = Sha256.start();
    private long left;

    VerifiedStream(InputStream in, Artifact.Entry entry, String complaint) {
        this.in = in;
        this.entry = entry;
        this.complaint = complaint;
        this.left = entry.size();
    }

    static Artifact.Entry measure(SourceFile file) throws IOException {
        MessageDigest digest = Sha256.start();
        try (InputStream in = new DigestInputStream(file.content().open(), digest)) {
            long size = in.transferTo(OutputStream.nullOutputStream());
            return new Artifact.Entry(file.path(), size, Sha256.finish(digest), file.executable());
        }
    }

    static void verify(Content content, Artifact.Entry entry) throws IOException {
        if (!measure(new SourceFile(entry.path(), entry.executable(), content)).equals(entry)) {
            throw new IOException(entry.path() + " does not match its digest");
        }
    }

    /** As {@code transferTo}, in fewer system calls. */
    static long copy(InputStream in, OutputStream out) throws IOException {
        byte[] buffer = new byte[1 << 16];
        long total = 0;
        for (int read = in.read(buffer); read >= 0; read = in.read(buffer)) {
            out.write(buffer, 0, read);
            total += read;
        }
        return total;
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
        if (length == 0) {
            return 0;
        } else if (left == 0) {
            return -1;
        }
        int read = in.read(buffer, offset, (int) Math.min(length, left));
        if (read >= 0) {
            digest.update(buffer, offset, read);
            left -= read;
        }
        if (read < 0 || (left == 0 && !Sha256.finish(digest).equals(entry.sha256()))) {
            throw new IOException(entry.path() + " " + complaint);
        }
        return read;
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}
