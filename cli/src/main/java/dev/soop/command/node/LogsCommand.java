package dev.soop.command.node;

import dev.soop.base.ExitCode;
import dev.soop.base.Failure;
import dev.soop.base.Io;
import dev.soop.base.Parallel;
import dev.soop.command.DomainCommand;
import dev.soop.deploy.Context;
import dev.soop.deploy.ObservedNode;
import dev.soop.node.NodeFailure;
import dev.soop.node.process.NodeLogs;
import dev.soop.node.script.NodeOutput;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Show the logs of a domain's components.",
        footer = {"", "Examples:", "  soop logs dev", "  soop logs production web -f"})
final class LogsCommand extends DomainCommand {
    private static final Pattern NEW_RELEASE = Pattern.compile("soop: \\S+ (?:starting|hook of) release (\\S+)");

    public record Log(String node, String component, List<String> lines) {}

    public record Document(String domain, List<Log> logs) {}

    @Parameters(index = "1..*", paramLabel = "TARGET", description = NodeComponent.HELP)
    private List<String> words = List.of();

    @Option(
            names = {"-n", "--lines"},
            paramLabel = "N",
            description = "The last N lines of each log (default 100).")
    private int lines = 100;

    @Option(
            names = {"-f", "--follow"},
            description = "Go on printing new lines until Ctrl-C.")
    private boolean follow;

    @Override
    public int run(Context context) {
        if (lines < 0) {
            throw Failure.badInput("--lines must be 0 or more.");
        } else if (follow && soop.json) {
            throw Failure.badInput("--follow never ends, so it cannot give one JSON document. Drop one of the two.");
        }
        List<NodeComponent> targets = NodeComponent.matching(context, words);
        if (follow) {
            return follow(context, targets);
        }
        int bytes = Math.min(NodeLogs.roomFor(lines), NodeLogs.MOST_BYTES / Math.max(1, targets.size()));
        List<ByteArrayOutputStream> texts =
                Parallel.map(targets, target -> target.node().logs().read(target.component(), lines, bytes));
        List<Log> logs = new ArrayList<>();
        for (int i = 0; i < targets.size(); i++) {
            NodeComponent target = targets.get(i);
            LastLines kept = new LastLines(targets.size());
            split(texts.get(i), soop.json ? kept : printer(target, targets));
            logs.add(new Log(target.seen().id().name(), target.component(), kept.toList()));
        }
        return print(new Document(context.domain().id(), logs), List.of());
    }

    private void split(ByteArrayOutputStream text, Consumer<String> sink) {
        Io.run("cannot print a log", () -> {
            try (NodeOutput output = new NodeOutput(
                    soop.redactor,
                    1,
                    line -> sink.accept(line.endsWith("\r") ? line.substring(0, line.length() - 1) : line))) {
                text.writeTo(output);
            }
        });
    }

    private Consumer<String> printer(NodeComponent target, List<NodeComponent> all) {
        String prefix = target.prefixAmong(all);
        PrintStream out = output().terminal().out();
        return line -> out.println(prefix + line);
    }

    /** A deploy may bring new secrets meanwhile. They are in the record before the log announces their release. */
    private Consumer<String> secretLearner(NodeComponent target) {
        Set<String> releases = new HashSet<>();
        return line -> {
            Matcher announced = NEW_RELEASE.matcher(line);
            if (announced.find() && releases.add(announced.group(1))) {
                new ObservedNode(target.node(), target.node().observe(false))
                        .service()
                        .secrets()
                        .forEach(soop.redactor::add);
            }
        };
    }

    private int follow(Context context, List<NodeComponent> targets) {
        PrintStream out = output().terminal().out();
        CountDownLatch open = new CountDownLatch(targets.size());
        List<Future<Boolean>> followers = targets.stream()
                .map(target -> Parallel.start(() -> {
                    try (NodeOutput sink = new NodeOutput(
                            context.redactor(),
                            targets.size(),
                            secretLearner(target).andThen(printer(target, targets)))) {
                        target.node().logs().follow(target.component(), lines, sink);
                    } catch (NodeFailure e) {
                        opener.warn(Failure.describe(e));
                    } finally {
                        open.countDown();
                    }
                    return true;
                }))
                .toList();
        try {
            // An error on the output means that its reader, such as head, has had enough.
            while (!out.checkError()) {
                if (open.await(200, TimeUnit.MILLISECONDS)) {
                    throw Failure.failed("no log is left to follow.");
                }
            }
            return ExitCode.DONE.number();
        } catch (InterruptedException e) {
            throw Parallel.interrupted(e);
        } finally {
            followers.forEach(follower -> follower.cancel(true));
        }
    }
}
