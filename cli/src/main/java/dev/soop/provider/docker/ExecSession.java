package dev.soop.provider.docker;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.soop.node.ProcessSession;
import dev.soop.node.Transport;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A script in {@code docker exec}, whose exit status may as well be Docker's own or that of a killed container. So the
 * script's status comes at the end of its errors, after a mark; without that, contact was lost.
 */
final class ExecSession implements Transport.Session {
    private static final String REPORTING = "/bin/sh -c \"$0\"; printf '\\0%s%s' \"$1\" $? >&2";
    private static final int KEPT = 2000;

    private final ProcessSession exec;
    private final String mark;
    private final InputStream errors = new Unmarked();
    private volatile String said = "";
    private volatile String status = "";

    ExecSession(DockerTransport transport) throws IOException {
        String nonce = UUID.randomUUID().toString();
        this.mark = "\0" + nonce;
        this.exec = transport.shell(REPORTING, Transport.BOOTSTRAP, nonce);
    }

    @Override
    public OutputStream input() {
        return exec.input();
    }

    @Override
    public InputStream output() {
        return exec.output();
    }

    @Override
    public InputStream errors() {
        return errors;
    }

    @Override
    public int exitStatus() throws IOException {
        errors.transferTo(OutputStream.nullOutputStream());
        int own = exec.exitStatus();
        Matcher number = Pattern.compile("[0-9]{1,3}").matcher(status);
        if (own == 0 && number.lookingAt()) {
            return Integer.parseInt(number.group());
        }
        String last = said.strip().lines().reduce((earlier, later) -> later).orElse("");
        throw new IOException(
                own == 1 && !last.isEmpty() ? last : "the container or Docker stopped (docker exec gave " + own + ")");
    }

    @Override
    public void close() {
        exec.close();
    }

    /** The errors up to the mark. Only what could be the start of the mark is held back. */
    private final class Unmarked extends InputStream {
        private String held = "";
        private InputStream ready = InputStream.nullInputStream();
        private boolean ended;

        @Override
        public int read() throws IOException {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : one[0] & 255;
        }

        @Override
        public int read(byte[] bytes, int offset, int length) throws IOException {
            while (ready.available() == 0 && !ended) {
                fill();
            }
            return ready.read(bytes, offset, length);
        }

        private void fill() throws IOException {
            byte[] chunk = new byte[8192];
            int count = exec.errors().read(chunk);
            ended = count < 0;
            String text = held + new String(chunk, 0, Math.max(count, 0), ISO_8859_1);
            int cut = text.indexOf(mark);
            if (cut >= 0) {
                ended = true;
                status = text.substring(cut + mark.length())
                        + new String(exec.errors().readNBytes(KEPT), ISO_8859_1);
            } else {
                int start = text.lastIndexOf('\0');
                cut = !ended && start >= 0 && mark.startsWith(text.substring(start)) ? start : text.length();
            }
            held = text.substring(cut);
            ready = new ByteArrayInputStream(text.substring(0, cut).getBytes(ISO_8859_1));
            String all = said + text.substring(0, cut);
            said = all.substring(Math.max(0, all.length() - KEPT));
        }
    }
}
