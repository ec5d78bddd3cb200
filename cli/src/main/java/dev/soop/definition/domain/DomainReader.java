package dev.soop.definition.domain;

import dev.soop.base.Secret;
import dev.soop.definition.ConfigValue;
import dev.soop.definition.DomainDefinition;
import dev.soop.definition.EnvironmentDefinition;
import dev.soop.definition.Names;
import dev.soop.definition.Nearest;
import dev.soop.definition.Overrides;
import dev.soop.definition.Position;
import dev.soop.definition.Problems;
import dev.soop.definition.ServiceEntry;
import dev.soop.definition.Template;
import dev.soop.definition.Workspace;
import dev.soop.definition.template.TemplateCheck;
import dev.soop.definition.template.TemplateNames;
import dev.soop.definition.yaml.Excerpt;
import dev.soop.definition.yaml.Scalars;
import dev.soop.definition.yaml.Value;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apiguardian.api.API;

/**
 * Reads a file of domains/, and applies the command line to it.
 *
 * @param branch asked only if the id uses it
 */
@API(status = API.Status.INTERNAL)
public record DomainReader(
        Workspace workspace, Overrides overrides, Problems problems, Supplier<Optional<String>> branch) {
    static final List<String> KEYS =
            List.of("id", "environment", "services", "ephemeral", "approval", "extends", "without", "ttl");

    private static final Pattern ASSIGNMENT = Pattern.compile("([^.=]+)\\.([^=]+)=(.*)", Pattern.DOTALL);

    public DomainDefinition read(String name, Value document) {
        Value file = document.withKeys(KEYS);
        Map<String, ServiceEntry> services = new InheritedServices(workspace, problems).services(file);
        Map<String, Map<String, ConfigValue>> set = assignments(name, List.copyOf(services.keySet()));
        services.replaceAll((service, entry) -> new ServiceEntry(
                entry.name(),
                entry.version(),
                entry.position(),
                entry.config(),
                Collections.unmodifiableMap(set.getOrDefault(service, Map.of())),
                entry.nodes(),
                entry.ports()));
        String id = id(name, file);
        EnvironmentDefinition home = environment(file).orElse(null);
        // With --env, the whole domain is in that one environment.
        List<Value> placed =
                overrides.environment() == null ? file.get("services").entries() : List.of();
        RoleEnvironments roleEnvironments = RoleEnvironments.read(placed, home, workspace, problems);
        DomainDefinition.Rules rules = new DomainDefinition.Rules(
                Scalars.flag(file.get("ephemeral")).orElse(false),
                Scalars.flag(file.get("approval")).orElse(false),
                Scalars.ttl(file.get("ttl")).orElse(null));
        return new DomainDefinition(name, id, overrides, home, services, roleEnvironments, rules, workspace);
    }

    private String id(String name, Value file) {
        Value value = file.get("id");
        Template template;
        Excerpt excerpt;
        if (overrides.id() != null) {
            template = new Template(overrides.id(), Position.of("--id"));
            excerpt = Excerpt.of("", template.position());
        } else {
            template = new Template(value.given() ? value.text().orElse("id") : name, value.position());
            excerpt = value.excerpt();
        }
        if (!TemplateCheck.check(template, excerpt, TemplateNames.forId(), problems)) {
            return "id";
        }
        String id = template.text().contains("{{") ? render(template).orElse("id") : template.text();
        String what = overrides.id() != null || value.given() ? "the id" : "without an id, the file's name";
        return Names.checkLabel(what, id, template.position(), problems) ? id : "id";
    }

    private Optional<String> render(Template id) {
        UnaryOperator<String> on = label -> id.render(Map.of("user", workspace.user(), "branch", label));
        if (on.apply("a").equals(on.apply("b"))) {
            return Optional.of(on.apply("a"));
        }
        Optional<String> label = branch.get();
        if (label.isEmpty()) {
            problems.add(
                    id.position(),
                    "the id uses {{branch}}, but git knows no branch here: the workspace is outside a repository, its"
                            + " head is detached, or git is missing. Check out a branch, or pass --id.");
        }
        return label.map(on);
    }

    private Optional<EnvironmentDefinition> environment(Value file) {
        if (overrides.environment() != null) {
            return workspace.environment(overrides.environment(), Position.of("--env"), problems);
        }
        if (file.get("extends").given() && !file.get("environment").given()) {
            file.get("extends")
                    .rejectKey("the environment is not inherited. Add the key \"environment\" to this file.");
            return Optional.empty();
        }
        Value value = file.require("environment");
        return value.text().flatMap(name -> workspace.environment(name, value.position(), problems));
    }

    private Map<String, Map<String, ConfigValue>> assignments(String domain, List<String> services) {
        Map<String, Map<String, ConfigValue>> set = new HashMap<>();
        for (String typed : overrides.set()) {
            Matcher assignment = ASSIGNMENT.matcher(typed);
            if (!assignment.matches()) {
                problems.add(Position.of("--set"), "expected SERVICE.KEY=VALUE, such as shop.greeting=hello.");
                continue;
            }
            String service = assignment.group(1);
            Position position = Position.of("--set " + service + "." + assignment.group(2));
            if (!services.contains(service)) {
                problems.add(position, Nearest.unknown("domain \"" + domain + "\" has no service", service, services));
            }
            var literal = new ConfigValue.Literal(new Secret(assignment.group(3)), false);
            set.computeIfAbsent(service, first -> new LinkedHashMap<>())
                    .put(assignment.group(2), new ConfigValue(literal, position, position));
        }
        return set;
    }
}
