package dev.soop.vm.qemu;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.base.Json;
import dev.soop.base.Parallel;
import java.io.BufferedReader;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** A conversation with a running QEMU. It serves one client at a time, so keep it short. */
public final class Qmp implements Closeable {
    private final SocketChannel channel;
    private final BufferedReader replies;
    private final Duration patience;

    private Qmp(SocketChannel channel, Duration patience) {
        this.channel = channel;
        this.replies = new BufferedReader(new InputStreamReader(Channels.newInputStream(channel), UTF_8));
        this.patience = patience;
    }

    /** The arguments that make QEMU listen on the socket. Call {@link Sockets#forget} when its folder is deleted. */
    public static List<String> listen(Path socket) throws IOException {
        return List.of(
                "-chardev",
                "socket,id=qmp,server=on,wait=off,path=" + Qemu.value(Sockets.reach(socket)),
                "-mon",
                "chardev=qmp,mode=control");
    }

    /**
     * Fails at once if nothing listens.
     *
     * @param patience for each reply
     */
    public static Qmp connect(Path socket, Duration patience) throws IOException {
        Qmp qmp = new Qmp(SocketChannel.open(StandardProtocolFamily.UNIX), patience);
        try {
            qmp.inTime(() -> qmp.channel.connect(UnixDomainSocketAddress.of(Sockets.reach(socket))));
            qmp.await("QMP");
            qmp.execute("qmp_capabilities");
            return qmp;
        } catch (IOException | RuntimeException e) {
            qmp.close();
            throw e;
        }
    }

    public Object execute(String command) throws IOException {
        return execute(command, Map.of());
    }

    /** Returns the command's result as maps, lists and scalars. */
    public synchronized Object execute(String command, Map<String, ?> arguments) throws IOException {
        ByteBuffer line = UTF_8.encode(Json.line(Map.of("execute", command, "arguments", arguments)) + "\n");
        while (line.hasRemaining()) {
            channel.write(line);
        }
        return await("return");
    }

    /** Runs a command of the human monitor, which tells of errors only in the text that it returns. */
    public String human(String line) throws IOException {
        return execute("human-monitor-command", Map.of("command-line", line))
                .toString()
                .strip();
    }

    private Object await(String key) throws IOException {
        return inTime(() -> read(key));
    }

    private Object inTime(Callable<Object> work) throws IOException {
        try {
            return Parallel.start(work).get(patience.toMillis(), TimeUnit.MILLISECONDS);
        } catch (ExecutionException e) {
            throw e.getCause() instanceof IOException cause ? cause : new IOException(e.getCause());
        } catch (TimeoutException e) {
            close();
            throw new IOException("QEMU did not answer within " + patience.toSeconds() + "s", e);
        } catch (InterruptedException e) {
            close();
            throw Parallel.interrupted(e);
        }
    }

    /** Events come between replies, and are passed over. */
    private Object read(String key) throws IOException {
        for (String line = replies.readLine(); line != null; line = replies.readLine()) {
            Map<String, Object> message = Json.readObject(line);
            Object result = message.get(key);
            if (result != null) {
                return result;
            } else if (message.get("error") instanceof Map<?, ?> error) {
                throw new IOException("QEMU refused: " + error.get("desc"));
            }
        }
        throw new EOFException("QEMU has ended");
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }
}
