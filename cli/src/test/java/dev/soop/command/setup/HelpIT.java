package dev.soop.command.setup;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.command.Shell;
import dev.soop.e2e.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

/** Help, completion and the manual, with the real programs that read them. */
class HelpIT {
    private static final Pattern EXAMPLE = Pattern.compile("  (?:source <\\()?soop (.*?)(?:\\)| [>|#] .*)?");
    private static final Pattern WORD = Pattern.compile("'([^']*)'|\"([^\"]*)\"|(\\S+)");

    @TempDir
    Path folder;

    @Test
    void everyCommandHasAnExampleOfItselfAndEveryExampleParses() {
        List<CommandLine> commands = all(Shell.in(folder).model()).toList();
        assertThat(commands).hasSizeGreaterThan(30);
        for (CommandLine command : commands) {
            String name = command.getCommandSpec().qualifiedName();
            List<String> shown = Stream.of(
                            command.getCommandSpec().usageMessage().footer())
                    .map(EXAMPLE::matcher)
                    .filter(Matcher::matches)
                    .flatMap(example ->
                            Shell.in(folder).model().parseArgs(words(example.group(1))).asCommandLineList().stream())
                    .map(parsed -> parsed.getCommandSpec().qualifiedName())
                    .toList();
            assertThat(shown).as("the commands in the examples of " + name).contains(name);
        }
    }

    @Test
    void bashCompletesCommandsOptionsAndTheWorkspacesNames() throws IOException {
        Shell shell = Shell.in(folder);
        shell.soop("init", "work").ok();
        Files.writeString(folder.resolve("work/domains/demo.yml"), "");
        Files.writeString(folder.resolve("work/domains/$(touch ran).yaml"), "");
        Files.writeString(
                folder.resolve("completion"),
                shell.soop("completion", "bash").ok().out());

        String offers = new Programs(folder).out("bash", "--norc", "-c", """
                source ./completion
                function=$(complete -p soop | sed 's/.*-F //; s/ .*//')
                offer() {
                  COMP_WORDS=(soop "$@") COMP_CWORD=$# COMP_LINE="soop $*" COMPREPLY=()
                  "$function" 2>/dev/null
                  echo "${COMPREPLY[*]}"
                }
                offer depl
                offer plan --gr
                offer image bu
                offer -C work deploy ''
                cd work/domains
                offer --json promote dev dem
                offer deploy dev --env ''
                offer doctor l
                offer deploy dev de
                """);

        assertThat(offers.lines().map(String::strip))
                .containsExactly("deploy", "--graph", "build", "demo dev", "demo", "local", "local", "");
        assertThat(folder.resolve("ran")).doesNotExist();
        assertThat(shell.soop("completion", "fish").exits(2).err()).contains("bash, zsh");
    }

    @Test
    void zshLoadsTheScriptAndFindsDomains() throws IOException {
        Shell.in(folder).soop("init").ok();
        Files.writeString(
                folder.resolve("completion"),
                Shell.in(folder).soop("completion", "zsh").ok().out());

        // compgen -F is the way by which bashcompinit calls a function at a key press.
        String offers = new Programs(folder).out("zsh", "-f", "-c", """
                autoload -U compinit && compinit -u -D
                compinit() { :; }
                source ./completion
                print -r -- $_comps[soop]
                COMP_WORDS=(soop deploy d) COMP_CWORD=2 COMP_LINE='soop deploy d'
                compgen -F _soop_complete
                """);

        assertThat(offers).contains("-F _soop_complete").endsWith("\ndev\n");
    }

    @Test
    void manualPagesAreCleanRoffWhoseExamplesCanBeCopied() {
        List<Object> pages =
                Shell.in(folder).soop("man", "man1", "--json").ok().json().all("files.*");
        Programs programs = new Programs(folder);

        assertThat(programs.out(Stream.concat(Stream.of("mandoc", "-Tlint", "-Wwarning"), pages.stream())
                        .toArray()))
                .isEmpty();
        assertThat(programs.out("mandoc", "-Tutf8", "man1/soop-exec.1").replaceAll(".\b", ""))
                .contains("soop exec dev db-1 -- 'du -sh \"$MONGODB_DATA\"'");
        assertThat(folder.resolve("man1/soop-image-build.1")).content().contains("\\-\\-iso");
        assertThat(folder.resolve("man1/soop-man.1")).doesNotExist();
        assertThat(ManPage.text(".so \\x é")).isEqualTo("\\&.so \\ex \\[u00E9]");
    }

    private static Stream<CommandLine> all(CommandLine command) {
        return Stream.concat(
                Stream.of(command), command.getSubcommands().values().stream().flatMap(HelpIT::all));
    }

    private static String[] words(String line) {
        return WORD.matcher(line)
                .results()
                .map(word -> Stream.of(word.group(1), word.group(2), word.group(3))
                        .filter(Objects::nonNull)
                        .findFirst()
                        .orElseThrow())
                .toArray(String[]::new);
    }
}
