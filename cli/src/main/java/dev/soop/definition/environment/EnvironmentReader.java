package dev.soop.definition.environment;

import dev.soop.definition.AwsSettings;
import dev.soop.definition.ConfigValue;
import dev.soop.definition.DockerSettings;
import dev.soop.definition.EnvironmentDefinition;
import dev.soop.definition.Nearest;
import dev.soop.definition.OpenStackSettings;
import dev.soop.definition.ProviderSettings;
import dev.soop.definition.VmSettings;
import dev.soop.definition.Workspace;
import dev.soop.definition.yaml.Scalars;
import dev.soop.definition.yaml.Value;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import org.apiguardian.api.API;

/** Reads a file of environments/. */
@API(status = API.Status.INTERNAL)
public final class EnvironmentReader {
    /** A provider's own keys, and how they become its settings. */
    private record Provider(List<String> keys, BiFunction<Value, Workspace, ProviderSettings> reader) {}

    private static final List<String> COMMON_KEYS =
            List.of("provider", "protected", "releasesOnly", "repository", "config");
    private static final Map<String, Provider> PROVIDERS = Map.of(
            "local", new Provider(List.of(), (file, workspace) -> new ProviderSettings.Local()),
            "openstack", new Provider(OpenStackSettings.KEYS, OpenStackSettings::read),
            "aws", new Provider(AwsSettings.KEYS, AwsSettings::read),
            "qemu", new Provider(VmSettings.QEMU_KEYS, VmSettings::qemu),
            "virtualbox", new Provider(VmSettings.KEYS, VmSettings::virtualBox),
            "ssh", new Provider(SshReader.KEYS, SshReader::pool),
            "docker", new Provider(DockerSettings.KEYS, (file, workspace) -> DockerSettings.read(file)));

    private EnvironmentReader() {}

    public static EnvironmentDefinition read(String name, Value document, Workspace workspace) {
        Optional<Provider> provider =
                document.get("provider").text().flatMap(typed -> provider(typed, document.get("provider")));
        List<String> keys = new ArrayList<>(COMMON_KEYS);
        provider.ifPresent(found -> keys.addAll(found.keys()));
        // Which other keys are right depends on the provider.
        Value file = provider.isEmpty() && document.get("provider").given() ? document : document.withKeys(keys);
        file.require("provider");
        Map<String, EnvironmentDefinition.ServiceConfig> config = new LinkedHashMap<>();
        for (Value service : file.get("config").entries()) {
            config.put(
                    service.name(),
                    new EnvironmentDefinition.ServiceConfig(service.keyPosition(), ConfigValue.readAll(service)));
        }
        return new EnvironmentDefinition(
                name,
                provider.map(found -> found.reader().apply(file, workspace)).orElseGet(ProviderSettings.Local::new),
                Scalars.flag(file.get("protected")).orElse(false),
                RepositoryReader.read(file.get("repository"), workspace).orElse(null),
                Collections.unmodifiableMap(config),
                Scalars.flag(file.get("releasesOnly")).orElse(false));
    }

    private static Optional<Provider> provider(String typed, Value value) {
        Provider provider = PROVIDERS.get(typed);
        if (provider == null) {
            value.reject("unknown provider \"" + typed + "\"" + Nearest.advice(typed, PROVIDERS.keySet()));
        }
        return Optional.ofNullable(provider);
    }
}
