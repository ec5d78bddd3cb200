package dev.soop.pipeline;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.base.Failure;
import dev.soop.base.Io;
import dev.soop.deploy.Context;
import dev.soop.deploy.Observed;
import dev.soop.deploy.ObservedNode;
import dev.soop.deploy.Observer;
import dev.soop.node.Machine;
import dev.soop.node.NodeFailure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** Copies the logs of a domain that is about to go, without its secrets. */
record SavedLogs(Path root) {
    private static final int LINES = 20_000;
    private static final int BYTES = 8_000_000;

    void prepare() {
        try {
            Files.createDirectories(root);
            Files.delete(Files.createTempFile(root, ".", ""));
        } catch (IOException e) {
            throw Failure.badInput(
                    "cannot keep logs in " + root + ": " + Failure.describe(e) + ". Name another folder with --logs.");
        }
    }

    /** A node that does not answer gets a file that says so: it must not keep the domain alive. */
    Path save(Context context) {
        Path folder = root.resolve(context.domain().id());
        Observed observed = new Observer(context).glance();
        return Io.get("cannot save the logs in " + folder, () -> {
            Files.createDirectories(folder);
            for (ObservedNode node : observed.nodes().values()) {
                for (String component : node.components()) {
                    write(context, folder, node.id().name() + "." + component, text(node, component));
                }
            }
            for (Map.Entry<Machine, Failure> silent : observed.silent().entrySet()) {
                write(context, folder, silent.getKey().id().name(), unread(silent.getValue()));
            }
            return folder;
        });
    }

    private static String text(ObservedNode node, String component) {
        try {
            return node.node().logs().read(component, LINES, BYTES).toString(UTF_8);
        } catch (NodeFailure e) {
            return unread(e);
        }
    }

    private static String unread(Failure reason) {
        return "soop: the log could not be read: " + Failure.describe(reason) + "\n";
    }

    private static void write(Context context, Path folder, String name, String text) throws IOException {
        Files.write(
                folder.resolve(name + ".log"), context.redactor().redact(text).getBytes(UTF_8));
    }
}
