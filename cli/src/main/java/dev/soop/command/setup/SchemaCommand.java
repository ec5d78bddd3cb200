package dev.soop.command.setup;

import dev.soop.base.Json;
import dev.soop.command.Subcommand;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        description = "Print the JSON Schema of a kind of file, for editors.",
        footer = {"", "Example:", "  soop schema domain > schemas/domain.schema.json"})
final class SchemaCommand extends Subcommand {
    @Parameters(paramLabel = "KIND", description = "service, component, domain, environment or image.")
    private String kind = "";

    @Override
    public int execute() {
        Map<String, Object> schema = new Schemas().of(kind);
        return print(schema, Json.pretty(schema));
    }
}
