package dev.soop.image;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** Keeps what a build tells. */
final class RecordingWatcher implements Watcher {
    final List<String> lines = new CopyOnWriteArrayList<>();

    @Override
    public void step(String doing) {
        lines.add(doing);
    }

    @Override
    public void output(String line) {
        lines.add("| " + line);
    }

    @Override
    public void downloaded(long bytes, long total) {
        lines.add(bytes + " of " + total);
    }

    @Override
    public void warn(String message) {
        lines.add("warning: " + message);
    }
}
