package dev.soop.vm;

import dev.soop.base.Failure;
import dev.soop.base.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A version's {@code image.json}.
 *
 * @param fingerprint of the definition that was built, or of the disk that was imported
 * @param diskBytes the disk's size as a guest sees it
 */
record ImageRecord(
        int format,
        String created,
        String fingerprint,
        ImageHardware hardware,
        long diskBytes,
        List<StoredFile> files) {
    static final int FORMAT = 1;
    static final String FILE = "image.json";

    record StoredFile(String kind, String name, long bytes, String sha256) {}

    static ImageRecord read(Path folder) {
        Path file = folder.resolve(FILE);
        try {
            String text = Files.readString(file);
            Map<String, Object> fields = Json.readObject(text);
            if (fields == null || !(fields.get("format") instanceof Integer format)) {
                throw new IOException("it has no format number");
            }
            if (format > FORMAT) {
                throw Failure.badInput(file + " has format " + format + ", from a newer soop. Upgrade soop.");
            }
            return whole(text);
        } catch (IOException e) {
            throw Failure.failed(file + " is damaged: "
                    + Failure.describe(e).lines().findFirst().orElse("")
                    + ". Remove this version with `soop image remove`, and build or import it again.");
        }
    }

    private static ImageRecord whole(String text) throws IOException {
        ImageRecord record = Json.read(ImageRecord.class, text);
        if (Stream.of(record.created, record.fingerprint, record.hardware, record.files)
                .anyMatch(Objects::isNull)) {
            throw new IOException("a field is missing");
        }
        for (StoredFile file : record.files) {
            if (file == null
                    || file.kind == null
                    || file.sha256 == null
                    || file.name == null
                    || !file.name.matches("[a-z0-9][a-z0-9._-]*")) {
                throw new IOException("a file lacks its kind, name or checksum");
            }
        }
        return record;
    }

    Optional<StoredFile> storedFile(ImageKind kind) {
        return files.stream().filter(file -> file.kind.equals(kind.extension())).findFirst();
    }
}
