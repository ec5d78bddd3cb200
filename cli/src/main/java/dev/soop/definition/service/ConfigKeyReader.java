package dev.soop.definition.service;

import dev.soop.definition.ConfigKey;
import dev.soop.definition.Names;
import dev.soop.definition.Template;
import dev.soop.definition.template.TemplateCheck;
import dev.soop.definition.template.TemplateNames;
import dev.soop.definition.yaml.Scalars;
import dev.soop.definition.yaml.Value;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** Reads the {@code config} blocks of a service and of the shared components that it uses. */
final class ConfigKeyReader {
    private static final List<String> TYPES = List.of("string", "integer", "number", "boolean");

    private ConfigKeyReader() {}

    static Map<String, ConfigKey> read(Value own, List<Value> shared) {
        Map<String, Value> declared = new LinkedHashMap<>();
        for (Value block : shared) {
            for (Value entry : block.entries()) {
                Value other = declared.put(entry.name(), longForm(entry));
                if (other != null
                        && !own.get(entry.name()).given()
                        && !other.json().equals(longForm(entry).json())) {
                    entry.rejectKey("config key \"" + entry.name() + "\" is declared differently at "
                            + other.keyPosition() + ". Declare it in the service to settle which holds.");
                }
            }
        }
        Map<String, ConfigKey> keys = new LinkedHashMap<>();
        for (Value entry : own.entries()) {
            Value key = longForm(entry);
            Value base = declared.remove(entry.name());
            if (base != null) {
                key = key.over(isSet(key, "secret") || isSet(key, "generate") ? base.without("default") : base);
            }
            keys.put(entry.name(), read(key));
        }
        declared.forEach((name, key) -> keys.put(name, read(key)));
        return Collections.unmodifiableMap(keys);
    }

    private static Value longForm(Value entry) {
        if (Stream.of("env", "file", "command")
                .anyMatch(source -> entry.get(source).given())) {
            entry.reject("a service only declares \"" + entry.name()
                    + "\". Say where its value comes from in the domain or the environment.");
        }
        return entry.without("env", "file", "command")
                .shortFor("default")
                .withKeys("type", "default", "choices", "secret", "generate", "description");
    }

    private static boolean isSet(Value key, String flag) {
        return Scalars.flag(key.get(flag)).orElse(false);
    }

    private static ConfigKey read(Value value) {
        Names.checkKey("config key", value);
        ConfigKey.Type type = Scalars.oneOf(value.get("type"), TYPES)
                .map(name -> ConfigKey.Type.valueOf(name.toUpperCase(Locale.ROOT)))
                .orElse(ConfigKey.Type.STRING);
        List<String> choices = value.get("choices").items().stream()
                .flatMap(choice -> choice.text().stream()
                        .map(text -> type.normalize(text).orElseGet(() -> {
                            choice.reject("each choice must be " + type.expected() + ", not \"" + text + "\".");
                            return text;
                        })))
                .toList();
        boolean generate = isSet(value, "generate");
        Value given = value.get("default");
        Template fallback = given.given() ? new Template(given.text().orElse(""), given.position()) : null;
        ConfigKey key = new ConfigKey(
                value.name(),
                type,
                fallback,
                choices,
                generate || isSet(value, "secret"),
                generate,
                value.get("description").text().orElse("").strip(),
                value.keyPosition());
        if (generate
                && (type != ConfigKey.Type.STRING
                        || !choices.isEmpty()
                        || !Scalars.flag(value.get("secret")).orElse(true))) {
            value.get("generate")
                    .rejectKey(
                            "generate makes a random secret string, so it cannot go with another type, choices or secret: false.");
        }
        if (fallback != null && key.secret() && (generate || !fallback.text().isEmpty())) {
            given.reject(
                    "the secret \"" + key.name() + "\" cannot have a default, which would be stored in the artifact."
                            + " Use generate: true, or set it in the domain.");
        } else if (fallback != null && given.text().isPresent()) {
            TemplateCheck.check(fallback, given.excerpt(), TemplateNames.forConfig(), value.problems());
            if (!fallback.text().contains("{{") && key.accept(fallback.text()).isEmpty()) {
                given.reject(key.refusal(fallback.text(), false));
            }
        }
        return key;
    }
}
