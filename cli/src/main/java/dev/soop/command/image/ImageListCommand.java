package dev.soop.command.image;

import static java.util.stream.Collectors.joining;

import dev.soop.base.Failure;
import dev.soop.command.ImageView;
import dev.soop.command.Subcommand;
import dev.soop.command.output.Output;
import dev.soop.vm.ImageStore;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "list",
        description = "List the images in the store; with a name, also their files.",
        footer = {"", "Examples:", "  soop image list", "  soop image list debian-12"})
final class ImageListCommand extends Subcommand {
    public record Document(String store, List<ImageView> images) {}

    @Parameters(arity = "0..1", paramLabel = "NAME[@VERSION]", description = "Only this image.")
    private @Nullable String reference;

    @Override
    public int execute() {
        ImageStore store = ImageStore.of(soop.caller);
        List<ImageView> images = store.list(unreadable -> output().warn(Failure.describe(unreadable))).stream()
                .filter(image -> reference == null
                        || List.of(image.name(), image.reference()).contains(reference))
                .map(ImageView::of)
                .toList();
        if (images.isEmpty() && reference != null) {
            images = List.of(ImageView.of(store.get(reference)));
        } else if (images.isEmpty()) {
            output().note(store.root()
                    + " has no images. `soop image build NAME` or `soop image import NAME DISK` adds one.");
        }
        Document document = new Document(store.root().toString(), images);
        return print(document, lines(document.images));
    }

    private List<String> lines(List<ImageView> images) {
        List<String> rows = Output.table(images, ImageListCommand::row);
        List<String> lines = new ArrayList<>();
        for (int i = 0; i < rows.size(); i++) {
            lines.addAll(
                    reference == null ? List.of(rows.get(i)) : images.get(i).linesBelow(rows.get(i)));
        }
        return lines;
    }

    private static List<String> row(ImageView image) {
        return List.of(
                image.name() + "@" + image.version(),
                image.created(),
                image.files().stream().map(ImageView.Part::kind).collect(joining(", ")),
                Output.size(
                        image.files().stream().mapToLong(ImageView.Part::bytes).sum()),
                image.usedBy().isEmpty()
                        ? ""
                        : "used by " + Output.count(image.usedBy().size(), "VM"));
    }
}
