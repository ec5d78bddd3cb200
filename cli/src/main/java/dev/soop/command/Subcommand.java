package dev.soop.command;

import dev.soop.command.output.Output;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.apiguardian.api.API;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** A command at any depth below {@link Soop}, whose options it shares. */
@SuppressWarnings("NullAway.Init") // both fields are set before execute
@API(status = API.Status.INTERNAL)
public abstract class Subcommand implements Callable<Integer> {
    @Spec
    protected CommandSpec spec;

    protected Soop soop;

    /** Returns the exit status. */
    public abstract int execute();

    @Override
    public final Integer call() {
        soop = (Soop) spec.root().userObject();
        return execute();
    }

    /** A path as it was typed on the command line. */
    protected final Path path(String typed) {
        return soop.caller.path(soop.caller.directory(), typed);
    }

    protected Output output() {
        return soop.output();
    }

    /** Ends the command well, with the document under --json and else with the text. */
    protected final int print(Object document, List<String> lines) {
        return output().result(document, lines);
    }

    protected final int print(Object document, String line) {
        return print(document, List.of(line));
    }
}
