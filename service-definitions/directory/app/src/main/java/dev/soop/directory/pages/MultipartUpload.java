package dev.soop.directory.pages;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.directory.entry.RequestError;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.MultiPart;
import org.eclipse.jetty.io.Content;
import org.jspecify.annotations.Nullable;

/**
 * The file of a multipart form, read as it arrives, with the fields that come before it. The servlet API would first
 * store all of it. The stream ends only once the whole form has arrived, so half a file never passes for a whole one.
 */
final class MultipartUpload extends InputStream {
    private static final int BLOCK = 16 * 1024;

    private final InputStream body;
    private final MultiPart.Parser parser;
    private final Map<String, String> fields = new HashMap<>();
    private final ByteArrayOutputStream parsed = new ByteArrayOutputStream();
    private InputStream pending = InputStream.nullInputStream();
    private @Nullable String fileName;
    private @Nullable Throwable failure;
    private boolean complete;

    /** Reads up to the start of the file. */
    MultipartUpload(@Nullable String contentType, InputStream body) throws IOException {
        String boundary = contentType == null ? null : MultiPart.extractBoundary(contentType);
        if (boundary == null || boundary.isEmpty()) {
            throw new RequestError(400, "form", "must be sent as multipart/form-data");
        }
        this.body = body;
        this.parser = new MultiPart.Parser(boundary, new PartListener());
        parser.setPartHeadersMaxLength(FormData.MAX_BYTES);
        parser.setMaxParts(FormData.MAX_FIELDS);
        int before = 0;
        while (fileName == null && !complete) {
            if (before >= FormData.MAX_BYTES) {
                throw new RequestError(
                        413, "form", "has more than " + FormData.MAX_BYTES / 1024 + " KiB before its file");
            }
            before += parseBlock();
        }
    }

    FormData form() {
        return new FormData(fields);
    }

    /** Empty if no file was chosen. */
    String fileName() {
        return Objects.requireNonNullElse(fileName, "");
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
        while (length > 0 && pending.available() == 0 && (parsed.size() > 0 || !complete)) {
            if (parsed.size() == 0) {
                int unused = parseBlock();
            }
            pending = new ByteArrayInputStream(parsed.toByteArray());
            parsed.reset();
        }
        return length == 0 ? 0 : pending.read(into, offset, length);
    }

    private int parseBlock() throws IOException {
        byte[] block = body.readNBytes(BLOCK);
        if (failure == null) {
            parser.parse(Content.Chunk.from(ByteBuffer.wrap(block), block.length == 0));
        }
        if (failure != null || (block.length == 0 && !complete)) {
            throw new IOException("The upload is cut short or malformed", failure);
        }
        return block.length;
    }

    private final class PartListener extends MultiPart.AbstractPartsListener {
        private final ByteArrayOutputStream field = new ByteArrayOutputStream();
        private boolean inFile;

        @Override
        public void onPartHeaders() {
            inFile = fileName == null && getFileName() != null;
            if (inFile) {
                fileName = getFileName();
            }
        }

        @Override
        public void onPartContent(Content.Chunk chunk) {
            byte[] bytes = new byte[chunk.remaining()];
            chunk.getByteBuffer().slice().get(bytes);
            if (fileName == null) {
                field.writeBytes(bytes);
            } else if (inFile) {
                parsed.writeBytes(bytes);
            }
        }

        @Override
        public void onPart(@Nullable String name, @Nullable String file, HttpFields headers) {
            if (fileName == null && name != null) {
                fields.put(name, field.toString(UTF_8));
            }
            field.reset();
        }

        @Override
        public void onComplete() {
            complete = true;
        }

        @Override
        public void onFailure(Throwable cause) {
            failure = cause;
        }
    }
}
