package dev.soop.base;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;

/** Programs on this machine, as the caller would run them. */
public final class Programs {
    public record Result(int status, String output, String errors) {}

    private Programs() {}

    /** Java would look on its own PATH, not on the caller's. */
    public static Optional<Path> find(Caller caller, String name) {
        return Stream.of(caller.variable("PATH").orElse("").split(File.pathSeparator))
                .filter(folder -> !folder.isEmpty())
                .map(folder -> caller.directory().resolve(folder).resolve(name))
                .filter(file -> Files.isRegularFile(file) && Files.isExecutable(file))
                .findFirst();
    }

    /** A process with the caller's variables and no others, not started yet. */
    public static ProcessBuilder prepare(Caller caller, List<String> line) {
        ProcessBuilder builder = new ProcessBuilder(line);
        builder.environment().clear();
        builder.environment().putAll(caller.variables());
        return builder;
    }

    /** Runs a program without input. At the limit or an interrupt, it is killed with its children. */
    public static Result run(ProcessBuilder builder, Duration limit) throws IOException, TimeoutException {
        Process process = builder.start();
        try {
            process.getOutputStream().close();
            Future<byte[]> output = Parallel.start(process.getInputStream()::readAllBytes);
            Future<byte[]> errors = Parallel.start(process.getErrorStream()::readAllBytes);
            if (!process.waitFor(TimeUnit.NANOSECONDS.convert(limit), TimeUnit.NANOSECONDS)) {
                throw new TimeoutException();
            }
            return new Result(process.exitValue(), text(output), text(errors));
        } catch (InterruptedException e) {
            throw Parallel.interrupted(e);
        } finally {
            if (process.isAlive()) {
                List<ProcessHandle> children = process.children().toList();
                process.toHandle().destroyForcibly();
                children.forEach(ProcessHandle::destroyForcibly);
            }
        }
    }

    /** What a program has left running may hold the pipe open. */
    private static String text(Future<byte[]> pipe) throws IOException, InterruptedException {
        try {
            return new String(pipe.get(1, TimeUnit.MINUTES), UTF_8);
        } catch (ExecutionException | TimeoutException e) {
            throw new IOException(Failure.describe(e), e);
        }
    }
}
