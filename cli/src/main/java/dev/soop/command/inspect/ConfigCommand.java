package dev.soop.command.inspect;

import dev.soop.base.Failure;
import dev.soop.command.DomainCommand;
import dev.soop.command.output.Output;
import dev.soop.definition.Binding;
import dev.soop.definition.BoundService;
import dev.soop.definition.InvalidDefinitions;
import dev.soop.definition.ServiceDefinition;
import dev.soop.definition.Setting;
import dev.soop.deploy.Context;
import dev.soop.deploy.Observed;
import dev.soop.deploy.Observer;
import dev.soop.deploy.Requested;
import dev.soop.deploy.Selection;
import dev.soop.node.ServiceRecord;
import dev.soop.node.SettingValue;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Show a domain's config values, and where each comes from.",
        footer = {"", "Examples:", "  soop config dev", "  soop config dev directory.adminToken --reveal"})
final class ConfigCommand extends DomainCommand {
    /**
     * @param value what the next deploy would use; null for a secret that is not generated yet
     * @param deployed the value in use, where it is another
     */
    public record ConfigRow(
            String service,
            String key,
            @Nullable String value,
            boolean secret,
            String origin,
            @Nullable String deployed) {}

    public record Document(String domain, List<ConfigRow> config) {}

    @Parameters(
            index = "1",
            arity = "0..1",
            paramLabel = "SERVICE[.KEY]",
            description = "Only this service, or this key.")
    private String wanted = "";

    @Option(names = "--reveal", description = "Show secrets. With one key, print its bare value.")
    private boolean reveal;

    @Override
    public int run(Context context) {
        String[] parts = wanted.split("\\.", 2);
        Requested requested =
                new Requested(context, catalog(context), wanted.isEmpty() ? List.of() : List.of(parts[0]), false);
        Observed observed = new Observer(context).glance();
        List<ServiceDefinition> definitions = requested.given(observed).stream()
                .map(pick -> pick.artifact().definition())
                .toList();
        Map<String, BoundService> bound = Binding.bind(context.domain(), definitions);
        List<ConfigRow> lines = new ArrayList<>();
        bound.forEach((service, binding) -> {
            if (parts.length == 2) {
                Selection.requireAmong(
                        parts[1], binding.settings().keySet(), "service \"" + service + "\" has no config key");
            }
            binding.settings().values().stream()
                    .filter(setting -> parts.length < 2 || setting.key().name().equals(parts[1]))
                    .forEach(setting -> lines.add(line(service, setting, observed.record(service))));
        });
        Document document = new Document(context.domain().id(), lines);
        if (parts.length == 2 && reveal) {
            String value = lines.get(0).value();
            if (value == null) {
                throw Failure.badInput("%s is made at the first deploy, and no node of %s has it."
                        .formatted(wanted, context.domain().id()));
            }
            return print(document, value);
        }
        return print(document, Output.table(lines, ConfigCommand::row));
    }

    private ConfigRow line(String service, Setting setting, ServiceRecord record) {
        String key = setting.key().name();
        SettingValue deployed =
                record.latest().map(deployment -> deployment.config().get(key)).orElse(null);
        SettingValue next;
        String origin = setting.origin();
        try {
            next = setting.generated()
                    ? record.generated().get(key)
                    : new SettingValue(setting.read(), setting.secret());
        } catch (InvalidDefinitions e) {
            if (deployed == null) {
                throw e;
            }
            // Its variable or file is not on this machine, but the nodes know the value.
            next = deployed;
            origin = "deployed";
        }
        return new ConfigRow(
                service,
                key,
                shown(next),
                setting.secret(),
                origin,
                Objects.equals(next, deployed) ? null : shown(deployed));
    }

    private @Nullable String shown(@Nullable SettingValue value) {
        return value == null ? null : reveal ? value.value() : value.toString();
    }

    private static List<String> row(ConfigRow line) {
        return List.of(
                line.service() + "." + line.key(),
                line.origin(),
                (line.value() == null
                                ? "(made at the first deploy)"
                                : line.value().replace("\n", "\\n"))
                        + (line.deployed() == null
                                ? ""
                                : "   (deployed: " + line.deployed().replace("\n", "\\n") + ")"));
    }
}
