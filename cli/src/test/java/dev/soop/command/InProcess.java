package dev.soop.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.base.Caller;
import dev.soop.command.output.Terminal;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;

/** Runs soop inside the test's JVM, which is much quicker than starting one. */
public final class InProcess {
    private InProcess() {}

    /** With a non-null answer, soop believes that a person is at the terminal and reads it as typed. */
    public static int run(Caller caller, String answer, OutputStream out, OutputStream err, String... args) {
        InputStream in = new ByteArrayInputStream((answer == null ? "" : answer).getBytes(UTF_8));
        Terminal terminal =
                new Terminal(in, new PrintStream(out, true, UTF_8), new PrintStream(err, true, UTF_8), answer != null);
        return Soop.run(caller, terminal, args);
    }

    /** Runs at a terminal whose user takes their time, with both outputs in one stream. */
    public static int typing(Caller caller, InputStream in, OutputStream printed, String... args) {
        PrintStream both = new PrintStream(printed, true, UTF_8);
        return Soop.run(caller, new Terminal(in, both, both, true), args);
    }
}
