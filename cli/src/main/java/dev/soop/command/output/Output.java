package dev.soop.command.output;

import static java.util.stream.Collectors.joining;

import dev.soop.base.ExitCode;
import dev.soop.base.Failure;
import dev.soop.base.Json;
import dev.soop.base.Redactor;
import dev.soop.definition.InvalidDefinitions;
import dev.soop.definition.Position;
import dev.soop.definition.Problem;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** A command's result: text for people, or one JSON document and nothing else on standard output. */
@API(status = API.Status.INTERNAL)
public record Output(Terminal terminal, boolean json, boolean verbose, Redactor redactor) {
    public int result(Object document, List<String> lines) {
        if (json) {
            Json.print(document, terminal.out());
        } else {
            lines.forEach(terminal.out()::println);
        }
        return ExitCode.DONE.number();
    }

    /** A result that is worth showing even if a part of the command failed. */
    public int result(Map<String, Object> document, List<String> lines, @Nullable Failure failure) {
        if (failure == null) {
            return result(document, lines);
        } else if (!json) {
            lines.forEach(terminal.out()::println);
        }
        return fail(failure, document);
    }

    /** @param fields what the JSON document holds beside the error */
    public int fail(Throwable error, Map<String, Object> fields) {
        int code = (error instanceof Failure failure ? failure.exitCode() : ExitCode.NOT_RESTORED).number();
        String message = redactor.printable(
                error instanceof Failure
                        ? Failure.describe(error)
                        : "soop has a bug: " + error
                                + ". Run it with -v to see where, and check the domain with `soop status`.");
        terminal.err().println(error instanceof InvalidDefinitions ? message : "error: " + message);
        if (verbose) {
            StringWriter trace = new StringWriter();
            error.printStackTrace(new PrintWriter(trace));
            terminal.err().print(redactor.printable(trace.toString()));
        }
        if (json) {
            Map<String, Object> document = new LinkedHashMap<>(fields);
            document.put("error", message);
            document.put("exitCode", code);
            if (error instanceof InvalidDefinitions invalid) {
                document.put(
                        "problems",
                        invalid.problems().stream().map(ProblemRow::of).toList());
            }
            Json.print(document, terminal.out());
        }
        return code;
    }

    /** A remark beside the result, which a script that reads the result does not get. */
    public void note(String message) {
        terminal.err().println(message);
    }

    public void warn(String message) {
        terminal.err().println("  ! " + redactor.printable(message));
    }

    /** Where all but the result goes. */
    public PrintStream progress() {
        return json ? terminal.err() : terminal.out();
    }

    public record ProblemRow(String file, int line, int column, String message) {
        static ProblemRow of(Problem problem) {
            Position at = problem.position();
            return new ProblemRow(at.file(), at.line(), at.column(), problem.message());
        }
    }

    /** One row for each item. */
    public static <T> List<String> table(List<T> items, Function<T, List<String>> row) {
        return table("", items.stream().map(row).toList());
    }

    /** Rows as aligned columns. */
    public static List<String> table(String indent, List<List<String>> rows) {
        Map<Integer, Integer> widths = new HashMap<>();
        rows.forEach(row -> IntStream.range(0, row.size())
                .forEach(i -> widths.merge(i, row.get(i).length(), Math::max)));
        return rows.stream()
                .map(row -> IntStream.range(0, row.size())
                        .mapToObj(i -> row.get(i)
                                + " "
                                        .repeat(widths.getOrDefault(i, 0)
                                                - row.get(i).length()))
                        .collect(joining("  ", indent, ""))
                        .stripTrailing())
                .toList();
    }

    public static String count(int number, String noun) {
        return number + " " + noun + (number == 1 ? "" : "s");
    }

    public static String size(long bytes) {
        return bytes < 1_000_000 ? (bytes + 999) / 1000 + " kB" : String.format(Locale.ROOT, "%.1f MB", bytes / 1e6);
    }
}
