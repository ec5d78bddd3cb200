package dev.soop.definition;

import java.util.List;
import java.util.Map;
import org.apiguardian.api.API;

/** The keys of an environment that belong to its provider. */
public sealed interface ProviderSettings
        permits ProviderSettings.Local,
                ProviderSettings.Ssh,
                DockerSettings,
                AwsSettings,
                OpenStackSettings,
                VmSettings {
    String name();

    /** Nodes are folders and processes on this machine. */
    record Local() implements ProviderSettings {
        @Override
        public String name() {
            return "local";
        }
    }

    /**
     * Nodes are hosts of a pool.
     *
     * @param root the node's folder on each; {@code ~/} is the login's home
     * @param sizes the limits of nodes that share a host; a size that is not named has none
     */
    record Ssh(
            List<PoolHost> hosts,
            SshSettings ssh,
            String root,
            @API(status = API.Status.INTERNAL) Map<String, DockerSettings.Size> sizes)
            implements ProviderSettings {
        @API(status = API.Status.INTERNAL)
        public Ssh {}

        public Ssh(List<PoolHost> hosts, SshSettings ssh, String root) {
            this(hosts, ssh, root, Map.of());
        }

        @Override
        public String name() {
            return "ssh";
        }
    }
}
