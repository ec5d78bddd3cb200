package dev.soop.command.artifact;

import dev.soop.artifact.Repository;
import dev.soop.definition.Version;
import dev.soop.deploy.Selection;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Command;

@Command(
        description = "List a service's published versions, oldest first.",
        footer = {"", "Example:", "  soop versions directory"})
final class VersionsCommand extends ServiceCommand {
    public record Document(String name, List<String> versions) {}

    @Override
    public int execute() {
        Repository repository = soop.repository();
        if (!repository.remote() && !repository.names().contains(service)) {
            List<String> known = Stream.concat(repository.names().stream(), soop.workspace().serviceNames().stream())
                    .distinct()
                    .toList();
            Selection.requireAmong(service, known, "there is no service");
        }
        List<String> versions = repository.versions(service).stream()
                .sorted()
                .map(Version::text)
                .toList();
        if (versions.isEmpty()) {
            output().note("No version of " + service + " is published"
                    + (repository.remote() ? " in " + repository.location() : "") + ". `soop publish " + service
                    + "` stores one.");
        }
        return print(new Document(service, versions), versions);
    }
}
