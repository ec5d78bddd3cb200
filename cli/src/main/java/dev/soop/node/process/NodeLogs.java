package dev.soop.node.process;

import dev.soop.base.Parallel;
import dev.soop.node.Call;
import dev.soop.node.Script;
import dev.soop.node.script.NodeShell;
import java.io.OutputStream;
import java.time.Duration;
import java.util.List;
import org.apiguardian.api.API;

/** The logs of the components on a node. */
@API(status = API.Status.INTERNAL)
public record NodeLogs(NodeShell shell) {
    private static final Duration FOREVER = Duration.ofDays(36500);

    public List<String> tail(String component, int lines) {
        Script script = shell.script("logs", component, String.valueOf(lines), "once");
        return shell.run("reading its log", Call.of(script)).lines().toList();
    }

    /** Streams a log until the thread is interrupted or the connection ends. */
    public void follow(String component, int lines, OutputStream sink) {
        Call.Payload heldOpen = out -> {
            out.flush();
            Parallel.pause(FOREVER);
        };
        Script script = shell.script("logs", component, String.valueOf(lines), "follow");
        shell.stream(new Call(script, heldOpen, FOREVER), sink, OutputStream.nullOutputStream());
    }
}
