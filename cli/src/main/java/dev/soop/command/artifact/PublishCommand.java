package dev.soop.command.artifact;

import dev.soop.artifact.Artifact;
import dev.soop.artifact.Repository;
import java.util.List;
import org.apiguardian.api.API;
import picocli.CommandLine.Command;

@Command(
        description = "Store a service's artifact in the repository, for good.",
        footer = {
            "",
            "Examples:",
            "  soop publish directory",
            "  soop publish dist/directory-1.0.0.soop --env production"
        })
@API(status = API.Status.INTERNAL)
public final class PublishCommand extends ServiceCommand {
    @Override
    public int execute() {
        Artifact artifact = service.endsWith(".soop") ? Artifact.open(path(service)) : workingCopy();
        Repository repository = soop.repository();
        boolean changed = repository.publish(artifact);
        Stored stored = Stored.of(
                artifact,
                repository.location(
                        artifact.definition().name(), artifact.definition().version()),
                changed);
        String line = (changed ? "Published %s %s as %s" : "%s %s is published already, with the same content: %s")
                .formatted(stored.name(), stored.version(), stored.file());
        return soop.output().result(stored, () -> List.of(line));
    }
}
