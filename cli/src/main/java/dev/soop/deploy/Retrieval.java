package dev.soop.deploy;

import dev.soop.artifact.Artifact;
import dev.soop.artifact.Repository;
import dev.soop.deploy.rollout.DeployedFiles;
import dev.soop.node.Deployment;
import java.nio.file.Path;

/** Gets the very artifact of a deployment back, where no repository has it: its files are on the nodes. */
public record Retrieval(Observed observed, Repository repository) {
    public Artifact into(Path folder, String service, Deployment deployment) {
        DesiredService deployed = DesiredService.asDeployed(service, deployment, observed);
        Path file = folder.resolve(deployed.artifact().fileName());
        try (DeployedFiles files = new DeployedFiles(observed, repository)) {
            deployed.artifact()
                    .withPayload(entry -> files.content(deployed, entry))
                    .writeTo(file);
        }
        return Artifact.open(file);
    }
}
