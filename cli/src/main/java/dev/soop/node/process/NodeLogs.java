package dev.soop.node.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.base.Parallel;
import dev.soop.base.Redactor;
import dev.soop.base.Secret;
import dev.soop.node.Call;
import dev.soop.node.Script;
import dev.soop.node.script.LimitedBuffer;
import dev.soop.node.script.NodeShell;
import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.util.List;
import org.apiguardian.api.API;

/** The logs of the components on a node. */
@API(status = API.Status.INTERNAL)
public record NodeLogs(NodeShell shell) {
    public static final int MOST_BYTES = 16_000_000;

    private static final Duration FOREVER = Duration.ofDays(36500);

    /** The last lines, as far as they fit below a message. */
    public List<String> tail(String component, int lines) {
        return read(component, lines, 8000).toString(UTF_8).lines().toList();
    }

    /** The last lines within the last {@code bytes}. Where that cuts them short, they begin with a mark. */
    public ByteArrayOutputStream read(String component, int lines, int bytes) {
        LimitedBuffer text = new LimitedBuffer();
        shell.ask("reading its log", script(component, lines, bytes, "once"), Call.USUAL_PATIENCE, text);
        return text;
    }

    /** Room for lines of any usual length, and no more than the heap can take. */
    public static int roomFor(int lines) {
        return (int) Math.min(MOST_BYTES, 256_000 + 4000L * lines);
    }

    /** Streams a log until the thread is interrupted or the connection ends. */
    public void follow(String component, int lines, OutputStream sink) {
        Call.Payload heldOpen = out -> {
            out.flush();
            Parallel.pause(FOREVER);
        };
        Script script = script(component, lines, roomFor(lines), "follow");
        shell.stream(new Call(script, heldOpen, FOREVER), sink, OutputStream.nullOutputStream());
    }

    /** Those of the secrets that stand in a log of the node. */
    public List<Secret> holding(List<Secret> secrets) {
        List<Secret> sought = secrets.stream()
                .filter(secret -> !Redactor.forms(secret).isEmpty())
                .toList();
        List<String> texts = sought.stream()
                .map(secret -> String.join("\n", Redactor.forms(secret)))
                .toList();
        return shell.ask("searching its logs", shell.script("logged", texts), NodeShell.TIME_TO_READ)
                .lines()
                .map(number -> sought.get(Integer.parseInt(number)))
                .toList();
    }

    private Script script(String component, int lines, int bytes, String mode) {
        return shell.script("logs", component, String.valueOf(lines), String.valueOf(bytes), mode);
    }
}
