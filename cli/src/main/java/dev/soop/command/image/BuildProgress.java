package dev.soop.command.image;

import dev.soop.command.output.Output;
import dev.soop.image.Watcher;
import java.io.PrintStream;
import java.time.Duration;
import java.time.Instant;

/** A build's steps with the time so far. A download is one live line on a terminal, and a line per tenth elsewhere. */
final class BuildProgress implements Watcher {
    private static final long MEGABYTE = 1_000_000;

    private final PrintStream out;
    private final Output output;
    private final Instant began = Instant.now();
    private long shown = -1;
    private boolean live;

    BuildProgress(Output output) {
        this.output = output;
        this.out = output.progress();
    }

    Duration elapsed() {
        return Duration.between(began, Instant.now());
    }

    @Override
    public void step(String doing) {
        line(out, "  %3d:%02d  %s".formatted(elapsed().toMinutes(), elapsed().toSecondsPart(), doing));
    }

    @Override
    public void output(String line) {
        if (output.verbose()) {
            line(out, "          " + line);
        }
    }

    @Override
    public void downloaded(long bytes, long total) {
        boolean terminal = output.terminal().interactive();
        long mark = terminal ? bytes / MEGABYTE : total > 0 ? 10 * bytes / total : bytes / (100 * MEGABYTE);
        if (mark != shown) {
            shown = mark;
            String text = "          " + bytes / MEGABYTE
                    + (total > 0 ? " of " + total / MEGABYTE + " MB, " + 100 * bytes / total + "%" : " MB");
            out.print(terminal ? "\r" + text : text + "\n");
            out.flush();
            live = terminal;
        }
    }

    @Override
    public void warn(String message) {
        line(output.terminal().err(), "warning: " + message);
    }

    /** Ends a live line. */
    synchronized void settle() {
        if (live) {
            out.println();
            live = false;
        }
    }

    private void line(PrintStream stream, String text) {
        settle();
        stream.println(text);
    }
}
