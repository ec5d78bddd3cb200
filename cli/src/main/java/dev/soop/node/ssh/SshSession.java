package dev.soop.node.ssh;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.base.Parallel;
import dev.soop.base.Redactor;
import dev.soop.node.Node;
import dev.soop.node.Script;
import dev.soop.node.Transport;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Optional;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A script that runs on a host. A mark on both streams sets its output apart from that of the login, and of sudo. */
final class SshSession implements Transport.Session {
    private static final String MARK = "soop-session-begins";

    private final SshChannel channel;
    private final Login login;
    private final boolean sudo;
    private final Consumer<String> onAddress;
    private final MarkedStream output;
    private final MarkedStream errors;

    private SshSession(SshChannel channel, Login login, boolean sudo, Consumer<String> onAddress) {
        this.channel = channel;
        this.login = login;
        this.sudo = sudo;
        this.onAddress = onAddress;
        this.output = new MarkedStream(channel.output, MARK);
        this.errors = new MarkedStream(channel.errors, MARK);
        // Unread chatter would fill the window that both streams share.
        Future<?> unused = Parallel.start(errors::find);
    }

    /**
     * @param onAddress learns the address of the host's end of the connection
     * @param makeRoom is called while the host allows no further session
     */
    static SshSession start(HostConnection host, boolean sudo, Consumer<String> onAddress, Runnable makeRoom)
            throws IOException {
        // The quotes in the mark keep a shell that echoes its commands from printing it early.
        String mark = MARK.replaceFirst("-", "\"-\"");
        String script = "echo %s \"$1\"; echo %s >&2; shift; cd /; %s".formatted(mark, mark, Transport.BOOTSTRAP);
        // sudo clears SSH_CONNECTION, so it goes in as an argument.
        String command = shell(script, sudo) + " sh \"$SSH_CONNECTION\"";
        return new SshSession(host.run(command, makeRoom), host.login(), sudo, onAddress);
    }

    /** Any script as a command for any login shell. */
    static String encoded(String script, boolean sudo) {
        return shell("eval \"set --; $(printf %b \"$@\")\"", sudo) + " sh " + Script.encode(script);
    }

    /** Also for csh and fish, as long as the script has no line break, backslash or "!". */
    private static String shell(String script, boolean sudo) {
        return "exec " + (sudo ? "sudo -n " : "") + "sh -c " + Script.quote(script);
    }

    @Override
    public OutputStream input() {
        return channel.input;
    }

    @Override
    public InputStream output() {
        return after(this::requireStart, channel.output);
    }

    @Override
    public InputStream errors() {
        return after(errors::find, channel.errors);
    }

    @Override
    public int exitStatus() throws IOException {
        requireStart();
        return Deadline.await(channel.exitStatus);
    }

    @Override
    public void close() {
        channel.close();
    }

    private void requireStart() throws IOException {
        Optional<String> connection = output.find();
        if (connection.isPresent()) {
            connection
                    .map(text -> text.split(" "))
                    .filter(ends -> ends.length == 4)
                    .ifPresent(ends -> onAddress.accept(ends[2]));
            return;
        }
        int status = Deadline.await(channel.exitStatus);
        String said = (output.before() + "\n" + errors.before()).strip();
        if (status > 128) {
            throw new IOException("the login's shell was killed");
        } else if (sudo && said.contains("sudo")) {
            throw new SshException(
                    SshException.Kind.NO_SUDO,
                    "no sudo: %s cannot run sudo without a password. Give it NOPASSWD in sudoers, log in as root, or set ssh.sudo to false.%s"
                            .formatted(login, Node.quoted(said.lines().toList())));
        }
        throw new SshException(
                SshException.Kind.FORBIDDEN,
                "%s can log in, but not run %s (exit status %d).%s"
                        .formatted(
                                login,
                                sudo ? "sh through sudo" : "sh",
                                status,
                                Node.quoted(said.lines().toList())));
    }

    @FunctionalInterface
    private interface BeforeRead {
        void pass() throws IOException;
    }

    private static InputStream after(BeforeRead beforeRead, InputStream in) {
        return new InputStream() {
            private boolean passed;

            @Override
            public int read() throws IOException {
                return ready().read();
            }

            @Override
            public int read(byte[] bytes, int offset, int length) throws IOException {
                return ready().read(bytes, offset, length);
            }

            private InputStream ready() throws IOException {
                if (!passed) {
                    beforeRead.pass();
                    passed = true;
                }
                return in;
            }
        };
    }

    /** A stream from the line after a mark. What comes before is the chatter of login scripts, or why nothing started. */
    private static final class MarkedStream {
        private static final int KEPT = 2000;

        private final InputStream in;
        private final String mark;
        private final StringBuilder before = new StringBuilder();
        private @Nullable String rest;
        private boolean searched;

        MarkedStream(InputStream in, String mark) {
            this.in = in;
            this.mark = mark;
        }

        /** Reads past the mark's line, and returns what follows the mark on it. Empty if the stream has no mark. */
        synchronized Optional<String> find() throws IOException {
            ByteArrayOutputStream line = new ByteArrayOutputStream();
            while (!searched) {
                int next = in.read();
                if (next >= 0 && next != '\n') {
                    line.write(next);
                    if (line.size() > 2 * KEPT) {
                        byte[] all = line.toByteArray();
                        line.reset();
                        line.write(all, KEPT, all.length - KEPT);
                    }
                    continue;
                }
                String text = line.toString(UTF_8);
                line.reset();
                int at = text.lastIndexOf(mark);
                if (at >= 0) {
                    rest = text.substring(at + mark.length()).strip();
                } else {
                    before.append(text).append('\n');
                    if (before.length() > KEPT) {
                        before.replace(0, before.length() - KEPT, Redactor.CUT);
                    }
                }
                searched = at >= 0 || next < 0;
            }
            return Optional.ofNullable(rest);
        }

        synchronized String before() throws IOException {
            find();
            return before.toString().strip();
        }
    }
}
