package dev.soop.directory.maintenance;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.mongodb.client.MongoCursor;
import com.mongodb.client.MongoIterable;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipException;
import org.bson.BSONException;
import org.bson.BsonDocument;
import org.bson.RawBsonDocument;
import org.bson.codecs.BsonDocumentCodec;

/**
 * A backup's format. Inside gzip, whose checksum and length cover it all: {@link #MAGIC}, the format number, a BSON
 * header, the BSON documents as the server holds them, and four zero bytes.
 */
final class BackupFile {
    private static final byte[] MAGIC = "directory backup\n".getBytes(US_ASCII);
    private static final int FORMAT = 1;
    private static final int SMALLEST_DOCUMENT = 5;
    private static final int LARGEST_DOCUMENT = 16 * 1024 * 1024;
    private static final int BUFFER = 64 * 1024;

    /** The file is not a whole backup that this release can read. The message follows the file's name. */
    static final class InvalidBackup extends IOException {
        private static final long serialVersionUID = 1;

        InvalidBackup(String message) {
            super(message);
        }
    }

    private BackupFile() {}

    /** Closes {@code file}, and returns the number of entries. */
    static long write(OutputStream file, BsonDocument header, MongoIterable<RawBsonDocument> query) throws IOException {
        try (file;
                MongoCursor<RawBsonDocument> entries = query.cursor();
                DataOutputStream out =
                        new DataOutputStream(new BufferedOutputStream(new GZIPOutputStream(file, BUFFER), BUFFER))) {
            out.write(MAGIC);
            out.writeInt(FORMAT);
            write(out, new RawBsonDocument(header, new BsonDocumentCodec()));
            long count = 0;
            while (entries.hasNext()) {
                write(out, entries.next());
                count++;
            }
            out.writeInt(0);
            return count;
        }
    }

    private static void write(OutputStream out, RawBsonDocument document) throws IOException {
        ByteBuffer bytes = document.getByteBuffer().asNIO();
        out.write(bytes.array(), bytes.arrayOffset() + bytes.position(), bytes.remaining());
    }

    /** Closes {@code file}, and returns the number of entries. Only a normal return says that they were sound. */
    static long read(InputStream file, Consumer<BsonDocument> header, Consumer<RawBsonDocument> entries)
            throws IOException {
        boolean recognised = false;
        try (file;
                DataInputStream in =
                        new DataInputStream(new BufferedInputStream(new GZIPInputStream(file, BUFFER), BUFFER))) {
            if (!Arrays.equals(in.readNBytes(MAGIC.length), MAGIC)) {
                throw notABackup();
            }
            recognised = true;
            int format = in.readInt();
            if (format != FORMAT) {
                throw new InvalidBackup("has backup format " + format + ", and this release reads format " + FORMAT
                        + "; restore it with the release that made it");
            }
            header.accept(document(in, in.readInt()).decode(new BsonDocumentCodec()));
            long count = 0;
            for (int start = in.readInt(); start != 0; start = in.readInt()) {
                entries.accept(document(in, start));
                count++;
            }
            // Reading on to the end is what checks the checksum.
            if (in.read() != -1) {
                throw damaged();
            }
            return count;
        } catch (EOFException | ZipException | BSONException e) {
            throw recognised ? damaged() : notABackup();
        }
    }

    /** @param start a document's first four bytes, which are its length, lowest byte first */
    private static RawBsonDocument document(DataInputStream in, int start) throws IOException {
        int length = Integer.reverseBytes(start);
        if (length < SMALLEST_DOCUMENT || length > LARGEST_DOCUMENT) {
            throw damaged();
        }
        byte[] bytes = ByteBuffer.allocate(length).putInt(start).array();
        in.readFully(bytes, Integer.BYTES, length - Integer.BYTES);
        return new RawBsonDocument(bytes);
    }

    private static InvalidBackup damaged() {
        return new InvalidBackup("is cut short or damaged; copy it again, as a binary file");
    }

    private static InvalidBackup notABackup() {
        return new InvalidBackup("is not a file as `backup` writes it; JSON and CSV go through the import,"
                + " and a dump of mongodump through mongorestore");
    }
}
