package dev.soop.command.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.base.Io;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.PrintStream;
import org.apiguardian.api.API;

/**
 * The standard streams.
 *
 * @param interactive whether a person is there to answer and to watch
 */
@API(status = API.Status.INTERNAL)
public record Terminal(InputStream in, PrintStream out, PrintStream err, boolean interactive) {
    /** Takes no byte beyond the line's end. */
    public String readLine() {
        return Io.get("cannot read the answer", () -> {
            ByteArrayOutputStream line = new ByteArrayOutputStream();
            for (int b = in.read(); b >= 0 && b != '\n'; b = in.read()) {
                line.write(b);
            }
            return line.toString(UTF_8);
        });
    }
}
