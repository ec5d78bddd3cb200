package dev.soop.command.node;

import dev.soop.base.Redactor;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The lines of one stream for a JSON document: the last ones, if not all fit its share of the heap. */
final class LastLines implements Consumer<String> {
    private static final int ROOM = 24_000_000;

    /** What a line takes beside its text. */
    private static final int OVERHEAD = 32;

    private final Deque<String> lines = new ArrayDeque<>();
    private int room;
    private boolean cut;

    LastLines(int streams) {
        room = ROOM / streams;
    }

    @Override
    public void accept(String line) {
        lines.add(line);
        room -= line.length() + OVERHEAD;
        while (room < 0) {
            room += lines.remove().length() + OVERHEAD;
            cut = true;
        }
    }

    List<String> toList() {
        return Stream.concat(cut ? Stream.of(Redactor.CUT) : Stream.empty(), lines.stream())
                .toList();
    }
}
