package dev.soop.command.artifact;

import dev.soop.artifact.Artifact;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        description = "Write a service's artifact, NAME-VERSION.soop.",
        footer = {"", "Example:", "  soop package directory --output dist"})
final class PackageCommand extends ServiceCommand {
    @Option(
            names = {"-o", "--output"},
            paramLabel = "DIR",
            description = "Where to write it (default: the current folder).")
    private String folder = ".";

    @Override
    public int execute() {
        Artifact artifact = workingCopy();
        Path file = path(folder).resolve(artifact.fileName());
        artifact.writeTo(file);
        return print(Stored.of(artifact, file.toString(), null), List.of(artifact.digest(), file.toString()));
    }
}
