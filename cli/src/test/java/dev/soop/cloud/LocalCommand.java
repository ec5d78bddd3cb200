package dev.soop.cloud;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.e2e.Result;
import dev.soop.e2e.Sandbox;
import java.io.OutputStream;

/** Runs a program, in this JVM's network namespace. */
final class LocalCommand {
    private LocalCommand() {}

    static String run(String... line) {
        return feed("", line).ok().out();
    }

    static Result feed(String input, String... line) {
        return Sandbox.unchecked(() -> {
            Process process = new ProcessBuilder(line).redirectErrorStream(true).start();
            try (OutputStream in = process.getOutputStream()) {
                in.write(input.getBytes(UTF_8));
            }
            String said = new String(process.getInputStream().readAllBytes(), UTF_8);
            return new Result(process.waitFor(), said.strip(), "");
        });
    }
}
