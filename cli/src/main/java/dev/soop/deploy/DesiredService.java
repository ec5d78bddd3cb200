package dev.soop.deploy;

import static java.util.Objects.requireNonNull;

import dev.soop.artifact.Artifact;
import dev.soop.definition.ServiceDefinition;
import dev.soop.node.Deployment;
import dev.soop.node.ServiceRecord;
import dev.soop.node.SettingValue;
import java.util.Map;
import org.apiguardian.api.API;

/**
 * How a service should stand when the run is over.
 *
 * @param generated the secrets that soop made for it, now or earlier
 * @param abandonFrom the serial from which earlier deployments stop being ways back
 */
public record DesiredService(
        Artifact artifact, Deployment deployment, Map<String, SettingValue> generated, Intent intent, int abandonFrom) {

    public enum Intent {
        DEPLOY,
        ROLLBACK,
        /** As the records in a snapshot have it. */
        RESTORE,
        /** Not asked for: it stays as it was deployed, except that it follows the services that it links to. */
        FOLLOW
    }

    public String name() {
        return definition().name();
    }

    public ServiceDefinition definition() {
        return artifact.definition();
    }

    public Deployment.Nodes nodes(String role) {
        return requireNonNull(deployment.roles().get(role), role);
    }

    /** A deployed service, as its nodes remember it. */
    @API(status = API.Status.INTERNAL)
    public static DesiredService asDeployed(String service, Deployment deployed, Observed observed) {
        return again(service, deployed, deployed.roles(), observed, Intent.FOLLOW);
    }

    /** A deployment that the nodes remember, as the next one. */
    static DesiredService again(
            String service, Deployment old, Map<String, Deployment.Nodes> roles, Observed observed, Intent intent) {
        ServiceRecord record = observed.record(service);
        Deployment next = new Deployment(
                record.nextSerial(),
                old.since(),
                old.version(),
                old.digest(),
                old.workingCopy(),
                old.config(),
                roles,
                old.origin());
        int abandonFrom = intent == Intent.ROLLBACK ? old.serial() : Integer.MAX_VALUE;
        return new DesiredService(observed.outline(service, old), next, record.generated(), intent, abandonFrom);
    }
}
