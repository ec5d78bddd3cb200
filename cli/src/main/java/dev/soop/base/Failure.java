package dev.soop.base;

import static java.util.stream.Collectors.joining;

import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** An error whose message is written for the user: where, what, and what to do. */
public class Failure extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final ExitCode exitCode;

    public Failure(ExitCode exitCode, String message) {
        this(exitCode, message, null);
    }

    public Failure(ExitCode exitCode, String message, @Nullable Throwable cause) {
        super(message, cause);
        this.exitCode = exitCode;
    }

    public static Failure badInput(String message) {
        return new Failure(ExitCode.BAD_INPUT, message);
    }

    public static Failure failed(String message) {
        return new Failure(ExitCode.FAILED, message);
    }

    public static Failure failed(String doing, Throwable cause) {
        return new Failure(ExitCode.FAILED, doing + ": " + describe(cause), cause);
    }

    /** The words for any exception; the file system's own messages are often a bare path. */
    public static String describe(Throwable error) {
        String message =
                Objects.requireNonNullElse(error.getMessage(), error.getClass().getSimpleName());
        if (error instanceof UncheckedIOException unchecked && unchecked.getCause() != null) {
            return describe(unchecked.getCause());
        } else if (error instanceof NoSuchFileException) {
            return message + " does not exist";
        } else if (error instanceof AccessDeniedException) {
            return message + ": permission denied";
        } else if (error instanceof FileAlreadyExistsException) {
            return message + " is in the way";
        }
        return message;
    }

    /** This failure whole, a line for each other that came with it, and then how things were left. */
    @API(status = API.Status.INTERNAL)
    public Failure followedBy(ExitCode code, String aftermath) {
        Stream<String> others = Arrays.stream(getSuppressed())
                .limit(10)
                .map(other -> describe(other).lines().findFirst().orElse(""));
        String all = Stream.concat(Stream.of(describe(this)), others).distinct().collect(joining("\n"));
        return new Failure(code, all + "\n" + aftermath, this);
    }

    /** Any error as a failure, for work that must go on to clean up whatever went wrong. */
    @API(status = API.Status.INTERNAL)
    public static Failure of(Throwable error) {
        return error instanceof Failure failure
                ? failure
                : new Failure(ExitCode.FAILED, "soop has a bug: " + error + ". Run it with -v to see where.", error);
    }

    public ExitCode exitCode() {
        return exitCode;
    }
}
