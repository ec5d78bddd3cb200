package dev.soop.node.ssh;

import dev.soop.base.Failure;
import dev.soop.node.Transport;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import net.schmizz.sshj.common.Buffer;
import net.schmizz.sshj.common.Message;
import net.schmizz.sshj.common.SSHException;
import net.schmizz.sshj.common.SSHPacket;
import net.schmizz.sshj.connection.ConnectionException;
import net.schmizz.sshj.connection.channel.AbstractChannel;
import net.schmizz.sshj.connection.channel.OpenFailException;
import net.schmizz.sshj.transport.TransportException;
import org.jspecify.annotations.Nullable;

/**
 * A command or a forwarded port that can end at any moment without harm to the others on its connection. With sshj's own
 * streams, data that arrives after a close ends the connection, and a command that exits during an upload stalls it.
 */
final class SshChannel extends AbstractChannel {
    private static final Map<String, Integer> SIGNALS =
            Map.of("HUP", 1, "INT", 2, "QUIT", 3, "ABRT", 6, "KILL", 9, "SEGV", 11, "PIPE", 13, "ALRM", 14, "TERM", 15);
    private static final int ACKNOWLEDGE_EVERY = 256 * 1024;

    final ChannelInput output = new ChannelInput(this::consumed);
    final ChannelInput errors = new ChannelInput(this::consumed);
    final ChannelOutput input = new ChannelOutput(this);
    /** Fails if the channel ends without one. */
    final CompletableFuture<Integer> exitStatus = new CompletableFuture<>();

    private final SshConnection connection;
    private final long made = System.nanoTime();
    private final AtomicInteger unacknowledged = new AtomicInteger();
    private volatile @Nullable String ending;

    private SshChannel(SshConnection connection, String type) {
        super(connection.client().getConnection(), type);
        this.connection = connection;
    }

    /** It does not wait to hear that the command has started, which saves a round trip. */
    static SshChannel run(SshConnection connection, String command, Duration timeout) throws IOException {
        SshChannel channel = new SshChannel(connection, "session").open(new Buffer.PlainBuffer(), timeout);
        channel.send(channel.newBuffer(Message.CHANNEL_REQUEST)
                .putString("exec")
                .putBoolean(true)
                .putString(command));
        return channel;
    }

    static Transport.Connection forward(SshConnection connection, String host, int port, Duration timeout)
            throws IOException {
        Buffer.PlainBuffer ends = new Buffer.PlainBuffer()
                .putString(host)
                .putUInt32(port)
                .putString("127.0.0.1")
                .putUInt32(0);
        SshChannel channel = new SshChannel(connection, "direct-tcpip").open(ends, timeout);
        return new Transport.Connection(channel.output, channel.input, channel);
    }

    private SshChannel open(Buffer.PlainBuffer details, Duration timeout) throws IOException {
        conn.attach(this);
        try {
            write(new SSHPacket(Message.CHANNEL_OPEN)
                    .putString(getType())
                    .putUInt32(getID())
                    .putUInt32(getLocalWinSize())
                    .putUInt32(getLocalMaxPacketSize())
                    .putBuffer(details));
            if (!openEvent.tryAwait(timeout.toMillis(), TimeUnit.MILLISECONDS)) {
                throw new SocketTimeoutException(Deadline.missed(timeout));
            }
            return this;
        } catch (IOException e) {
            close();
            throw e;
        }
    }

    @Override
    public void handle(Message message, SSHPacket packet) throws SSHException {
        switch (message) {
            case CHANNEL_OPEN_CONFIRMATION -> {
                init(packet.readUInt32AsInt(), packet.readUInt32(), packet.readUInt32());
                input.limit(connection.mostInFlight(System.nanoTime() - made));
                input.allow(getRemoteWinSize());
                openEvent.set();
                if (ending != null) {
                    sendClose();
                }
            }
            case CHANNEL_OPEN_FAILURE -> {
                openEvent.deliverError(new OpenFailException(getType(), packet.readUInt32AsInt(), packet.readString()));
                finishOff();
            }
            case CHANNEL_DATA -> receive(output, packet.readBytes());
            case CHANNEL_EXTENDED_DATA -> {
                packet.readUInt32();
                receive(errors, packet.readBytes());
            }
            case CHANNEL_WINDOW_ADJUST -> input.allow(packet.readUInt32());
            case CHANNEL_SUCCESS -> {}
            case CHANNEL_FAILURE -> end("the host refuses to run commands");
            default -> super.handle(message, packet);
        }
    }

    @Override
    protected void handleRequest(String request, SSHPacket packet) throws ConnectionException, TransportException {
        try {
            switch (request) {
                case "exit-status" -> exitStatus.complete(packet.readUInt32AsInt());
                case "exit-signal" -> exitStatus.complete(128 + SIGNALS.getOrDefault(packet.readString(), 0));
                default -> {
                    if (isOpen()) {
                        super.handleRequest(request, packet);
                    }
                }
            }
        } catch (Buffer.BufferException e) {
            throw new ConnectionException(e);
        }
    }

    @Override
    protected void eofInputStreams() {
        output.end(null);
        errors.end(null);
    }

    @Override
    protected void closeAllStreams() {
        eofInputStreams();
        end("the host closed the channel");
    }

    @Override
    public void notifyError(SSHException error) {
        end(connection.ending().orElseGet(() -> Failure.describe(error)));
        super.notifyError(error);
    }

    /** It does not wait for the host, which answers only when the command has ended. */
    @Override
    public void close() {
        end("closed");
        try {
            if (isOpen()) {
                sendClose();
            }
        } catch (IOException e) {
            connection.cut(Failure.describe(e));
        }
    }

    private void end(String reason) {
        ending = reason;
        output.end(reason);
        errors.end(reason);
        exitStatus.completeExceptionally(new IOException(reason));
        input.end(reason);
    }

    private void receive(ChannelInput stream, byte[] data) throws ConnectionException {
        lwin.consume(data.length);
        stream.add(data);
    }

    private void consumed(int count) {
        if (unacknowledged.addAndGet(count) >= ACKNOWLEDGE_EVERY) {
            int room = unacknowledged.getAndSet(0);
            lwin.expand(room);
            try {
                send(newBuffer(Message.CHANNEL_WINDOW_ADJUST).putUInt32(room));
            } catch (IOException e) {
                // No more will come, and what has come is still good.
            }
        }
    }

    void sendData(byte[] bytes, int offset, int length) throws IOException {
        send(newBuffer(Message.CHANNEL_DATA).putBytes(bytes, offset, length));
    }

    void sendEnd() throws IOException {
        if (ending == null) {
            send(newBuffer(Message.CHANNEL_EOF));
        }
    }

    /** Nothing may follow a close, since the host gives the channel's number to the next one. */
    private void send(SSHPacket packet) throws IOException {
        openEvent.lock();
        try {
            if (!isOpen()) {
                throw new IOException(Objects.requireNonNullElse(ending, "closed"));
            }
            write(packet);
        } finally {
            openEvent.unlock();
        }
    }

    private void write(SSHPacket packet) throws IOException {
        // sshj would give up on an interrupted thread's packet during a key exchange.
        boolean interrupted = Thread.interrupted();
        try {
            trans.write(packet);
        } catch (TransportException e) {
            connection.cut(Failure.describe(e));
            throw e;
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }
}
