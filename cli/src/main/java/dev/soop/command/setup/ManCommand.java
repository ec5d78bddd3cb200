package dev.soop.command.setup;

import dev.soop.base.Io;
import dev.soop.command.Soop;
import dev.soop.command.Subcommand;
import dev.soop.command.output.Output;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        hidden = true,
        description = "Write a manual page for each command, for a package to install.",
        footer = {"", "Example:", "  soop man ~/.local/share/man/man1"})
final class ManCommand extends Subcommand {
    @Parameters(paramLabel = "DIR", description = "Where the pages go. It is made if it is missing.")
    private String directory = "";

    @Override
    public int execute() {
        Path folder = path(directory);
        List<String> files = new ArrayList<>();
        LocalDate date = date();
        Io.run("cannot write the manual", () -> {
            Files.createDirectories(folder);
            for (ManPage page : ManPage.all(Soop.model(soop.caller, soop.terminal))) {
                files.add(Files.writeString(folder.resolve(page.name() + ".1"), page.roff(date))
                        .toString());
            }
        });
        return print(Map.of("files", files), "Wrote " + Output.count(files.size(), "page") + " to " + folder + ".");
    }

    /** A reproducible build says what time it is. */
    private LocalDate date() {
        Instant now = soop.caller
                .variable("SOURCE_DATE_EPOCH")
                .filter(seconds -> seconds.matches("[0-9]{1,11}"))
                .map(seconds -> Instant.ofEpochSecond(Long.parseLong(seconds)))
                .orElseGet(Instant::now);
        return LocalDate.ofInstant(now, ZoneOffset.UTC);
    }
}
