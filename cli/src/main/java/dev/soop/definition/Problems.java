package dev.soop.definition;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apiguardian.api.API;

/** Collects mistakes, so that one run reports them all. */
public final class Problems {
    private static final Comparator<Position> FILE_ORDER = Comparator.comparing(Position::file)
            .thenComparingInt(Position::line)
            .thenComparingInt(Position::column);

    private final Map<String, Problem> found = new LinkedHashMap<>();
    private int added;

    /**
     * A file that several others use is checked with each, and only the advice after the first sentence differs.
     *
     * @throws InvalidDefinitions past {@link Limits#PROBLEMS}
     */
    public void add(Position position, String message) {
        if (++added > Limits.PROBLEMS) {
            Problem last = new Problem(position, "checking stopped here, after " + Limits.PROBLEMS + " mistakes.");
            throw new InvalidDefinitions(
                    Stream.concat(list().stream(), Stream.of(last)).toList());
        }
        int advice = message.indexOf(". ");
        String mistake = advice < 0 ? message : message.substring(0, advice);
        found.putIfAbsent(position + mistake, new Problem(position, message));
    }

    public List<Problem> list() {
        return found.values().stream()
                .sorted(Comparator.comparing(Problem::position, FILE_ORDER))
                .toList();
    }

    public void throwIfAny() {
        if (!found.isEmpty()) {
            throw new InvalidDefinitions(list());
        }
    }

    /** @throws InvalidDefinitions with every mistake that the reading adds */
    @API(status = API.Status.INTERNAL)
    public static <T> T orThrow(Function<Problems, Optional<T>> reading) {
        Problems problems = new Problems();
        Optional<T> read = reading.apply(problems);
        problems.throwIfAny();
        return read.orElseThrow();
    }
}
