package dev.soop.command.deploy;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.base.Failure;
import dev.soop.command.Soop;
import dev.soop.pipeline.JUnitReport;
import dev.soop.pipeline.Leg;
import dev.soop.pipeline.MarkdownReport;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that write a run's result for a CI system. */
final class ReportOptions {
    @Option(names = "--junit", paramLabel = "FILE", description = "Write the result as JUnit XML.")
    private @Nullable String junit;

    @Option(names = "--summary", paramLabel = "FILE", description = "Append the result as Markdown.")
    private @Nullable String summary;

    /** Fails before anything is deployed if a file cannot be written, and leaves no result of an earlier run. */
    void prepare(Soop soop) {
        try {
            store(soop, () -> "", () -> "");
        } catch (IOException e) {
            throw Failure.badInput("cannot write the report: " + Failure.describe(e) + ". Name another file.");
        }
    }

    /** What happened to the domains decides the exit code, so trouble here is only a warning. */
    void write(Soop soop, String command, List<Leg> legs) {
        try {
            store(
                    soop,
                    () -> new JUnitReport(soop.redactor, command.equals("smoke") ? "smoke" : "deploy").render(legs),
                    () -> new MarkdownReport(soop.redactor, command).render(legs));
        } catch (IOException | RuntimeException e) {
            soop.output().warn("cannot write the report: " + Failure.describe(e));
        }
    }

    private void store(Soop soop, Supplier<String> xml, Supplier<String> markdown) throws IOException {
        if (junit != null) {
            Files.write(file(soop, junit), xml.get().getBytes(UTF_8));
        }
        if (summary != null) {
            Files.write(
                    file(soop, summary),
                    markdown.get().getBytes(UTF_8),
                    StandardOpenOption.CREATE,
                    StandardOpenOption.APPEND);
        }
    }

    private static Path file(Soop soop, String typed) throws IOException {
        Path file = soop.caller.path(soop.caller.directory(), typed);
        if (file.getParent() != null && !Files.isDirectory(file.getParent())) {
            Files.createDirectories(file.getParent());
        }
        return file;
    }
}
