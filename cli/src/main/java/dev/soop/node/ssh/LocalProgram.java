package dev.soop.node.ssh;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.base.Caller;
import dev.soop.base.Parallel;
import dev.soop.base.Programs;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Future;

/** A program on this machine that helps to reach a host. */
final class LocalProgram implements Closeable {
    private static final int KEPT_ERRORS = 2000;

    private final Process process;
    private final Future<String> errors;

    private LocalProgram(Process process) {
        this.process = process;
        this.errors = Parallel.start(() -> {
            String start = new String(process.getErrorStream().readNBytes(KEPT_ERRORS), UTF_8);
            process.getErrorStream().transferTo(OutputStream.nullOutputStream());
            return start.strip();
        });
    }

    static LocalProgram start(Caller caller, List<String> line) throws IOException {
        ProcessBuilder builder =
                Programs.prepare(caller, line).directory(caller.directory().toFile());
        builder.environment().remove(KeyFile.PASSPHRASE);
        return new LocalProgram(builder.start());
    }

    OutputStream input() {
        return process.getOutputStream();
    }

    InputStream output() {
        return process.getInputStream();
    }

    /** All of the output of a program that succeeds. */
    String result() throws IOException, InterruptedException {
        String printed = new String(output().readAllBytes(), UTF_8);
        if (process.waitFor() != 0) {
            throw new IOException(complaint().orElse("exit status " + process.exitValue()));
        }
        return printed;
    }

    /** What it wrote to standard error, once it has ended. */
    Optional<String> complaint() {
        try {
            return Optional.of(Deadline.within(Duration.ofSeconds(2), errors::get))
                    .filter(text -> !text.isEmpty());
        } catch (IOException e) {
            return Optional.empty();
        }
    }

    @Override
    public void close() {
        if (process.isAlive()) {
            List<ProcessHandle> below = process.descendants().toList();
            process.toHandle().destroyForcibly();
            below.forEach(ProcessHandle::destroyForcibly);
        }
    }
}
