package dev.soop.command.image;

import dev.soop.base.Failure;
import dev.soop.command.Subcommand;
import dev.soop.vm.ImageStore;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "remove",
        description = "Remove a version of an image from the store, or all of them. VMs that use it prevent that.",
        footer = {"", "Examples:", "  soop image remove debian-12@1", "  soop image remove debian-12 --yes"})
final class ImageRemoveCommand extends Subcommand {
    public record Document(List<String> removed) {}

    @Parameters(paramLabel = "NAME[@VERSION]", description = "Without a version, every version; that needs --yes.")
    private String reference = "";

    @Override
    public int execute() {
        ImageStore store = ImageStore.of(soop.caller);
        List<String> named = store.named(reference);
        if (!reference.contains("@") && !soop.yes) {
            throw Failure.badInput(
                    reference + " means every version: " + String.join(", ", named) + ". Name one, or add --yes.");
        }
        List<String> removed = store.remove(reference);
        return print(new Document(removed), "Removed " + String.join(", ", removed) + ".");
    }
}
