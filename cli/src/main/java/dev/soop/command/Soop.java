package dev.soop.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.artifact.Repository;
import dev.soop.base.Caller;
import dev.soop.base.Failure;
import dev.soop.base.Redactor;
import dev.soop.command.output.Output;
import dev.soop.command.output.Terminal;
import dev.soop.definition.Nearest;
import dev.soop.definition.Overrides;
import dev.soop.definition.Workspace;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The root command: the options that all commands share, and how errors end a run. */
@Command(
        name = "soop",
        description = "Provisions nodes, deploys services, smoke-tests them, and rolls back on failure.",
        synopsisSubcommandLabel = "COMMAND",
        sortOptions = false,
        footer = {"", "Examples:", "  soop init", "  soop deploy dev"})
@API(status = API.Status.INTERNAL)
public final class Soop implements Callable<Integer> {
    @Option(
            names = "-C",
            paramLabel = "DIR",
            scope = ScopeType.INHERIT,
            description = "Look for the workspace from DIR.")
    public @Nullable String directory;

    @Option(
            names = "--json",
            scope = ScopeType.INHERIT,
            description = "Print one JSON document; progress goes to standard error.")
    public boolean json;

    @Option(
            names = {"-y", "--yes"},
            scope = ScopeType.INHERIT,
            description = "Agree to losing data where the command would ask.")
    public boolean yes;

    @Option(
            names = "--confirm",
            paramLabel = "ID",
            scope = ScopeType.INHERIT,
            description = "The domain's id, to remove nodes in a protected environment.")
    @Nullable
    String confirm;

    @Option(names = "--id", paramLabel = "ID", scope = ScopeType.INHERIT, description = "Use this id for the domain.")
    public @Nullable String id;

    @Option(
            names = "--env",
            paramLabel = "NAME",
            scope = ScopeType.INHERIT,
            description = "Use this environment for the domain.")
    public @Nullable String environment;

    @Option(
            names = "--accept-new-host-keys",
            scope = ScopeType.INHERIT,
            description = "Trust and record the key of an SSH host that is not known yet.")
    public boolean acceptNewHostKeys;

    @Option(
            names = {"-v", "--verbose"},
            scope = ScopeType.INHERIT,
            description = "Show every step, and stack traces.")
    boolean verbose;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            description = "Show this help.")
    boolean help;

    @Option(
            names = {"-V", "--version"},
            description = "Show soop's version.")
    boolean version;

    public final Caller caller;
    public final Terminal terminal;
    public final Redactor redactor = new Redactor();
    private final List<String> settings = new ArrayList<>();

    private Soop(Caller caller, Terminal terminal) {
        this.caller = caller;
        this.terminal = terminal;
    }

    /** Called with all values so far, once for those before the command's name and again for those after it. */
    @Option(
            names = "--set",
            paramLabel = "SERVICE.KEY=VALUE",
            scope = ScopeType.INHERIT,
            description = "Override a config value.")
    void set(List<String> values) {
        if (!values.isEmpty()) {
            settings.add(values.get(values.size() - 1));
        }
    }

    static int run(Caller caller, Terminal terminal, String... args) {
        Soop soop = new Soop(caller, terminal);
        try {
            return execute(soop, caller, terminal, args);
        } catch (Error e) {
            // Left to the JVM it would exit 1, which says that the domain is as it was.
            return soop.output().fail(e, Map.of());
        }
    }

    private static int execute(Soop soop, Caller caller, Terminal terminal, String[] args) {
        CommandLine line = new CommandLine(soop);
        Subcommands.register(line, args);
        boolean colour = terminal.interactive() && caller.variable("NO_COLOR").isEmpty();
        return line.setExpandAtFiles(false)
                .setOverwrittenOptionsAllowed(true)
                .setColorScheme(CommandLine.Help.defaultColorScheme(
                        colour ? CommandLine.Help.Ansi.ON : CommandLine.Help.Ansi.OFF))
                .setOut(new PrintWriter(terminal.out(), true, UTF_8))
                .setErr(new PrintWriter(terminal.err(), true, UTF_8))
                .setParameterExceptionHandler(soop::misused)
                .setExecutionExceptionHandler(
                        (error, command, parsed) -> soop.output().fail(error, Map.of()))
                .execute(args);
    }

    /** The command line with every command on it, to be described and not run. */
    public static CommandLine model(Caller caller, Terminal terminal) {
        CommandLine line = new CommandLine(new Soop(caller, terminal));
        Subcommands.register(line, new String[0]);
        return line;
    }

    @Override
    public Integer call() {
        if (version) {
            // The build writes the pom's version into the jar's manifest.
            String number =
                    Objects.requireNonNullElse(Soop.class.getPackage().getImplementationVersion(), "unpackaged");
            return output().result(Map.of("version", number), List.of("soop " + number));
        }
        throw Failure.badInput("name a command, as in `soop deploy dev`. `soop --help` lists them.");
    }

    private int misused(CommandLine.ParameterException error, String[] args) {
        json = Arrays.stream(args).takeWhile(arg -> !arg.equals("--")).anyMatch("--json"::equals);
        String message = Failure.describe(error);
        CommandLine command = error.getCommandLine();
        if (error instanceof CommandLine.UnmatchedArgumentException unmatched) {
            String word = unmatched.getUnmatched().get(0).split("=", 2)[0];
            if (unmatched.isUnknownOption()) {
                message = Nearest.unknown(
                        "there is no option",
                        word,
                        command.getCommandSpec().optionsMap().keySet());
            } else if (command.getParent() == null) {
                message = Nearest.unknown(
                        "there is no command", word, command.getSubcommands().keySet());
            }
        }
        String hint = "\n`" + command.getCommandSpec().qualifiedName() + " --help` shows the usage.";
        return output().fail(Failure.badInput(message + hint), Map.of());
    }

    public Output output() {
        return new Output(terminal, json, verbose, redactor);
    }

    public Workspace workspace() {
        return Workspace.find(
                caller, directory == null ? caller.directory() : caller.path(caller.directory(), directory));
    }

    public Overrides overrides() {
        return new Overrides(id, environment, List.copyOf(settings));
    }

    /** The repository of the environment that {@code --env} names, or else the default one. */
    public Repository repository() {
        return Repository.of(caller, environment == null ? null : workspace().environment(environment));
    }
}
