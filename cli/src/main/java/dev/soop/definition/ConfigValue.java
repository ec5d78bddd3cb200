package dev.soop.definition;

import dev.soop.base.Secret;
import dev.soop.definition.template.TemplateCheck;
import dev.soop.definition.template.TemplateNames;
import dev.soop.definition.yaml.Scalars;
import dev.soop.definition.yaml.Value;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apiguardian.api.API;

/** Where a setting's value comes from, as a domain, an environment or {@code --set} gives it. */
public record ConfigValue(Source source, Position keyPosition, Position position) {
    private static final List<String> SOURCES = List.of("env", "file", "command");

    public sealed interface Source {}

    /** @param templated false for {@code --set}, whose text is taken as it is */
    public record Literal(Secret text, boolean templated) implements Source {}

    public record FromVariable(String name) implements Source {}

    public record FromFile(String path) implements Source {}

    public record FromCommand(Secret command, Duration timeout) implements Source {}

    @API(status = API.Status.INTERNAL)
    public static Map<String, ConfigValue> readAll(Value block) {
        return block.entries(entry -> {
            // A value that was refused still counts as given, or its key would be reported as missing too.
            Source source = (entry.isMap() ? reference(entry) : literal(entry)).orElse(new FromVariable(""));
            return Optional.of(new ConfigValue(source, entry.keyPosition(), entry.position()));
        });
    }

    private static Optional<Source> literal(Value value) {
        return value.text()
                .filter(text -> TemplateCheck.check(
                        new Template(text, value.position()),
                        value.excerpt(),
                        TemplateNames.forConfig(),
                        value.problems()))
                .map(text -> new Literal(new Secret(text), true));
    }

    private static Optional<Source> reference(Value entry) {
        Value value = entry.withKeys("env", "file", "command", "timeout");
        List<Value> given =
                SOURCES.stream().map(value::get).filter(Value::given).toList();
        if (given.size() != 1) {
            value.reject(value.name() + " must be text, or exactly one of {env: NAME}, {file: PATH} and {command: …}.");
            return Optional.empty();
        }
        Value source = given.get(0);
        Duration timeout = Scalars.duration(value.get("timeout")).orElse(Duration.ofSeconds(60));
        if (value.get("timeout").given() && !source.name().equals("command")) {
            value.get("timeout").rejectKey("timeout goes with command only.");
        }
        return source.text().map(text -> {
            TemplateCheck.checkVerbatim(
                    text,
                    source.excerpt(),
                    "Only a value that stands in the file is a template.",
                    TemplateNames.forConfig(),
                    value.problems());
            if (source.name().equals("env")) {
                Names.checkVariable(text, source.position(), value.problems());
                return new FromVariable(text);
            } else if (text.isBlank()) {
                source.reject(source.name() + " is empty.");
            }
            return source.name().equals("file") ? new FromFile(text) : new FromCommand(new Secret(text), timeout);
        });
    }
}
