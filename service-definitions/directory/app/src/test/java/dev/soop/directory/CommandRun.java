package dev.soop.directory;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.directory.config.AppSettings;
import dev.soop.directory.maintenance.MaintenanceCommands;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.Map;
import java.util.stream.Stream;

/** A finished run of one of the jar's commands, in this JVM. */
public record CommandRun(int exit, String output) {
    public static CommandRun run(Map<String, String> environment, Object... arguments) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        PrintStream output = new PrintStream(bytes, true, UTF_8);
        int exit = new MaintenanceCommands(new AppSettings(environment), output, output)
                .run(Stream.of(arguments).map(Object::toString).toList());
        return new CommandRun(exit, bytes.toString(UTF_8));
    }

    public String expect(int expected) {
        assertThat(exit).as(output).isEqualTo(expected);
        return output;
    }
}
