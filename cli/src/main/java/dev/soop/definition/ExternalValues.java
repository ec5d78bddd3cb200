package dev.soop.definition;

import dev.soop.base.Caller;
import dev.soop.base.Failure;
import dev.soop.base.Parallel;
import dev.soop.base.Programs;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Fetches config values from outside the definitions. No message shows a value, a command or what it printed. */
record ExternalValues(Caller caller, Path workspace) {
    String read(String key, ConfigValue value) {
        String text;
        try {
            text = fetch(value.source()).replaceFirst("\\r?\\n\\z", "");
        } catch (IOException | InvalidPathException e) {
            throw InvalidDefinitions.at(value.position(), key + " cannot be read: " + Failure.describe(e));
        }
        if (text.isEmpty()) {
            throw InvalidDefinitions.at(value.position(), key + " came out empty. Write \"\" if that is meant.");
        }
        return text;
    }

    private String fetch(ConfigValue.Source source) throws IOException {
        if (source instanceof ConfigValue.FromVariable variable) {
            return caller.variable(variable.name())
                    .orElseThrow(
                            () -> new IOException("the variable " + variable.name() + " is not set, or is empty."));
        } else if (source instanceof ConfigValue.FromFile file) {
            try (InputStream in = Files.newInputStream(caller.path(workspace, file.path()))) {
                return decode(in.readNBytes(Limits.TEXT_BYTES + 1), file.path());
            }
        }
        return decode(run((ConfigValue.FromCommand) source), "the command's output");
    }

    private static String decode(byte[] bytes, String what) throws IOException {
        Problems problems = new Problems();
        return Text.decode(bytes, what, problems)
                .orElseThrow(() ->
                        new IOException(what + " " + problems.list().get(0).message()));
    }

    private byte[] run(ConfigValue.FromCommand command) throws IOException {
        // The command travels in a variable, since arguments are visible to every user of the machine.
        ProcessBuilder builder = Programs.prepare(caller, List.of("/bin/sh", "-c", "eval \"$SOOP_COMMAND\""))
                .directory(workspace.toFile())
                .redirectError(ProcessBuilder.Redirect.DISCARD);
        builder.environment().put("SOOP_COMMAND", command.command().reveal());
        Process process = builder.start();
        process.getOutputStream().close();
        Future<byte[]> output = Parallel.start(() -> {
            byte[] bytes = process.getInputStream().readNBytes(Limits.TEXT_BYTES + 1);
            if (bytes.length <= Limits.TEXT_BYTES && process.waitFor() != 0) {
                throw new IOException("its command ended with status " + process.exitValue()
                        + ". Run it yourself to see why; its output is hidden, as it may be secret.");
            }
            return bytes;
        });
        try {
            return output.get(command.timeout().toMillis(), TimeUnit.MILLISECONDS);
        } catch (TimeoutException e) {
            throw new IOException("its command did not end in time. Allow more with timeout: beside it.", e);
        } catch (ExecutionException e) {
            throw new IOException(Failure.describe(Objects.requireNonNullElse(e.getCause(), e)), e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IOException("interrupted.", e);
        } finally {
            if (process.isAlive()) {
                List<ProcessHandle> children = process.descendants().toList();
                process.toHandle().destroyForcibly();
                children.forEach(ProcessHandle::destroyForcibly);
            }
        }
    }
}
