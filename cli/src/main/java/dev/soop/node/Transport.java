package dev.soop.node;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.Optional;

/** How a node is reached. One is shared by all threads that work on the node. */
public interface Transport {
    /**
     * The only command that soop runs on a node. It reads a script from the first line of standard input, so neither
     * secrets nor users' text stand on a command line, and the rest of the input is the script's.
     */
    String BOOTSTRAP = "IFS= read -r script && eval \"$(printf %b \"$script\")\"";

    /** Starts {@code sh -c BOOTSTRAP}, as root where the node's layout has a service user. */
    Session open() throws IOException;

    /** Without them, each script gets a session of its own. */
    default Optional<Shells> shells() throws IOException {
        return Optional.empty();
    }

    /** Connects to a TCP port as a program on the node would. */
    Connection connect(String address, int port) throws IOException;

    /** The command line that runs a script on the node, attached to the user's terminal. */
    List<String> terminal(String script, boolean tty);

    /** For an inventory or an ssh config. It connects to nothing. */
    default Approach approach() throws IOException {
        throw new IOException("only soop can reach it");
    }

    /** A running command. Closing it ends it, and wakes all who read or write its streams. */
    interface Session extends Closeable {
        OutputStream input();

        InputStream output();

        InputStream errors();

        /** Waits for the exit status; call it once the output has ended. */
        int exitStatus() throws IOException;
    }

    /** Closing {@code output} tells the other end that no more will come; {@code whole} ends both directions. */
    record Connection(InputStream input, OutputStream output, Closeable whole) implements Closeable {
        @Override
        public void close() throws IOException {
            whole.close();
        }
    }
}
