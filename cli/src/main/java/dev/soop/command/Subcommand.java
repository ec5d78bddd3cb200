package dev.soop.command;

import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.apiguardian.api.API;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** A command at any depth below {@link Soop}, whose options it shares. */
@SuppressWarnings("NullAway.Init")
@API(status = API.Status.INTERNAL)
public // both fields are set before execute
abstract class Subcommand implements Callable<Integer> {
    @Spec
    public CommandSpec spec;

    public Soop soop;

    /** Returns the exit status. */
    public abstract int execute();

    @Override
    public final Integer call() {
        soop = (Soop) spec.root().userObject();
        return execute();
    }

    /** A path as it was typed on the command line. */
    public final Path path(String typed) {
        return soop.caller.path(soop.caller.directory(), typed);
    }
}
