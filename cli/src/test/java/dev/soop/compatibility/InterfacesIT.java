package dev.soop.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.base.Folders;
import dev.soop.base.Json;
import dev.soop.e2e.Sandbox;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import picocli.CommandLine;

/** What the release offered to scripts, definitions and Java code is still there. */
class InterfacesIT {
    @RegisterExtension
    final Sandbox soop = new Sandbox();

    @Test
    void everyReleasedCommandOptionAndArgumentIsStillTaken() throws Exception {
        try (LoadedBuild released = new LoadedBuild(Build.released());
                LoadedBuild today = new LoadedBuild(Build.today())) {
            CommandLine commands = released.commands();

            assertThat(commands.getSubcommands()).containsKeys("deploy", "image", "man");
            assertThat(CommandComparison.breaks(commands, today.commands())).isEmpty();
        }
    }

    @Test
    void everyReleasedExitCodeKeepsItsNumber() throws Exception {
        try (LoadedBuild released = new LoadedBuild(Build.released());
                LoadedBuild today = new LoadedBuild(Build.today())) {
            assertThat(today.exitCodes()).containsAllEntriesOf(released.exitCodes());
        }
    }

    @Test
    void everyReleasedSchemaKeyAndValueIsStillAllowed() throws IOException {
        List<Path> schemas = Folders.list(Build.released().root().resolve("schemas"));
        List<String> breaks = new ArrayList<>();
        for (Path schema : schemas) {
            String kind = schema.getFileName().toString().replace(".schema.json", "");
            Object today = soop.run("schema", kind).ok().json().value();
            breaks.addAll(SchemaComparison.breaks(kind, Json.readObject(Files.readString(schema)), today));
        }

        assertThat(schemas).isNotEmpty();
        assertThat(breaks).isEmpty();
    }

    @Test
    void everyReleasedPublicClassIsStillCallable() {
        ClassComparison classes = classes();

        assertThat(classes.offered())
                .contains("dev.soop.command.Main", "dev.soop.directory.Main", "dev.soop.mongodb.Database");
        assertThat(classes.breaks()).isEmpty();
    }

    @Test
    void whatHasBecomePublicSaysWhetherItIsOffered() {
        assertThat(classes().unmarked())
                .as("newly public, without @API(status = API.Status.INTERNAL) or another status")
                .isEmpty();
    }

    private static ClassComparison classes() {
        return new ClassComparison(Build.released().moduleJars(), Build.today().moduleJars());
    }
}
