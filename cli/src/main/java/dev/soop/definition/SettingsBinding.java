package dev.soop.definition;

import dev.soop.definition.template.TemplateCheck;
import dev.soop.definition.template.TemplateNames;
import dev.soop.definition.yaml.Excerpt;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** Decides each config key's value for one service in one domain. */
record SettingsBinding(DomainDefinition domain, ServiceEntry entry, ServiceDefinition service, Problems problems) {
    Map<String, Setting> bind() {
        Map<String, Setting> given = new HashMap<>();
        if (domain.hasEnvironment()) {
            apply("environment", domain.environment().configOf(service.name()), given);
        }
        apply("domain", entry.config(), given);
        apply("--set", entry.set(), given);
        Map<String, Setting> settings = new LinkedHashMap<>();
        for (ConfigKey key : service.config().values()) {
            Optional.ofNullable(given.get(key.name()))
                    .or(() -> unset(key))
                    .ifPresent(setting -> settings.put(key.name(), setting));
        }
        return Collections.unmodifiableMap(settings);
    }

    private void apply(String origin, Map<String, ConfigValue> values, Map<String, Setting> given) {
        values.forEach((name, value) -> {
            ConfigKey key = service.config().get(name);
            if (key != null) {
                given.put(name, setting(key, origin, value));
                return;
            }
            problems.add(
                    value.keyPosition(),
                    Nearest.unknown(
                            "service \"" + service.name() + "\" has no config key",
                            name,
                            service.config().keySet()));
            // The key that was meant is not reported as missing as well.
            Nearest.to(name, service.config().keySet())
                    .map(service.config()::get)
                    .ifPresent(meant -> given.putIfAbsent(meant.name(), new Setting(meant, origin, true, null)));
        });
    }

    private Optional<Setting> unset(ConfigKey key) {
        Template fallback = key.defaultValue();
        if (fallback != null) {
            // A default without tags was checked with its service.
            return Optional.of(
                    fallback.text().contains("{{")
                            ? literal(key, "default", fallback, true)
                            : new Setting(
                                    key,
                                    "default",
                                    key.secret(),
                                    () -> key.accept(fallback.text()).orElseThrow()));
        } else if (key.generate()) {
            return Optional.of(new Setting(key, "generated", true, null));
        } else if (domain.hasEnvironment()) {
            problems.add(
                    entry.position(),
                    "service \"" + service.name() + "\" needs a value for \"" + key.name()
                            + "\". Give it under config here or in the environment, or with --set " + service.name()
                            + "." + key.name() + "=VALUE.");
        }
        return Optional.empty();
    }

    private Setting setting(ConfigKey key, String origin, ConfigValue value) {
        if (value.source() instanceof ConfigValue.Literal literal) {
            return literal(key, origin, new Template(literal.text().reveal(), value.position()), literal.templated());
        }
        ExternalValues external = new ExternalValues(
                domain.workspace().caller(), domain.workspace().root());
        return new Setting(key, origin, true, () -> {
            String text = external.read(service.name() + "." + key.name(), value);
            return key.accept(text).orElseThrow(() -> InvalidDefinitions.at(value.position(), key.refusal(text, true)));
        });
    }

    private Setting literal(ConfigKey key, String origin, Template template, boolean templated) {
        Optional<String> text =
                templated && template.text().contains("{{") ? render(template) : Optional.of(template.text());
        Optional<String> accepted = text.flatMap(key::accept);
        if (text.isPresent() && accepted.isEmpty()) {
            problems.add(template.position(), key.refusal(text.get(), key.secret()));
        }
        return new Setting(key, origin, key.secret(), accepted::orElseThrow);
    }

    /** Nothing for a template whose mistakes were reported when its file was read. */
    private Optional<String> render(Template template) {
        if (!TemplateCheck.check(
                template, Excerpt.of("", template.position()), TemplateNames.forConfig(), new Problems())) {
            return Optional.empty();
        }
        return Optional.of(template.render(Map.of(
                "user", domain.workspace().user(),
                "domain", Map.of("id", domain.id()),
                "service",
                        Map.of(
                                "name",
                                service.name(),
                                "version",
                                service.version().text()))));
    }
}
