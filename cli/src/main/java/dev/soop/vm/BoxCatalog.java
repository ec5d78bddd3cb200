package dev.soop.vm;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.base.AtomicFile;
import dev.soop.base.Failure;
import dev.soop.base.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** An image's {@code metadata.json}, from which Vagrant learns the versions of its box. */
final class BoxCatalog {
    static final String FILE = "metadata.json";

    private BoxCatalog() {}

    /** Writes until the catalog has kept up with the folder, which another build may change at the same time. */
    static void write(String name, Path home) throws IOException {
        List<Integer> versions;
        do {
            versions = ImageStore.versionsIn(home);
            List<Object> boxes = new ArrayList<>();
            for (int version : versions) {
                box(name, version, home).ifPresent(boxes::add);
            }
            if (boxes.isEmpty()) {
                Files.deleteIfExists(home.resolve(FILE));
            } else {
                String catalog = Json.pretty(new TreeMap<>(Map.of("name", name, "versions", boxes))) + "\n";
                AtomicFile.write(home.resolve(FILE), catalog.getBytes(UTF_8));
            }
        } while (!versions.equals(ImageStore.versionsIn(home)));
    }

    private static Optional<Object> box(String name, int version, Path home) {
        StoredImage image;
        try {
            image = new StoredImage(name, version, home.resolve(String.valueOf(version)));
        } catch (Failure damaged) {
            // One damaged version must not keep the others out of the catalog.
            return Optional.empty();
        }
        if (!image.has(ImageKind.BOX)) {
            return Optional.empty();
        }
        Map<String, String> provider = new LinkedHashMap<>();
        provider.put("name", "virtualbox");
        provider.put("url", image.path(ImageKind.BOX).toUri().toASCIIString());
        provider.put("checksum_type", "sha256");
        provider.put("checksum", image.sha256(ImageKind.BOX));
        return Optional.of(new TreeMap<>(Map.of("version", String.valueOf(version), "providers", List.of(provider))));
    }
}
