package dev.soop.command;

import dev.soop.command.output.Output;
import dev.soop.vm.StoredImage;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apiguardian.api.API;

/** One version of an image, as the image commands show it. */
public record ImageView(
        String name,
        int version,
        String created,
        String fingerprint,
        long diskBytes,
        List<Part> files,
        List<String> usedBy) {
    public record Part(String kind, String path, long bytes, String sha256) {}

    @API(status = API.Status.INTERNAL)
    public static ImageView of(StoredImage image) {
        List<Part> files = image.kinds().stream()
                .map(kind ->
                        new Part(kind.extension(), image.path(kind).toString(), image.bytes(kind), image.sha256(kind)))
                .toList();
        List<String> holders =
                image.holders().stream().map(Path::toString).sorted().toList();
        return new ImageView(
                image.name(), image.version(), image.created(), image.fingerprint(), image.diskBytes(), files, holders);
    }

    @API(status = API.Status.INTERNAL)
    public List<String> linesBelow(String headline) {
        List<List<String>> rows = files.stream()
                .map(file -> List.of(file.kind, Output.size(file.bytes), file.path))
                .toList();
        return Stream.concat(Stream.of(headline), Output.table("  ", rows).stream())
                .toList();
    }
}
