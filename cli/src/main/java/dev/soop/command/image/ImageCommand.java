package dev.soop.command.image;

import dev.soop.base.Failure;
import dev.soop.command.Subcommand;
import picocli.CommandLine.Command;

@Command(
        description = "Build machine images from base-images/, and manage the image store.",
        synopsisSubcommandLabel = "COMMAND",
        subcommands = {
            ImageBuildCommand.class,
            ImageListCommand.class,
            ImageImportCommand.class,
            ImageRemoveCommand.class,
            ImageUploadCommand.class
        },
        footer = {"", "Example:", "  soop image build debian-12"})
final class ImageCommand extends Subcommand {
    @Override
    public int execute() {
        throw Failure.badInput("name a command, as in `soop image build debian-12`. `soop image --help` lists them.");
    }
}
