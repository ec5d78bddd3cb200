package dev.soop.command.node;

import dev.soop.base.ExitCode;
import dev.soop.base.Failure;
import dev.soop.base.Parallel;
import dev.soop.command.DomainCommand;
import dev.soop.deploy.Context;
import dev.soop.node.NodeFailure;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Show the logs of a domain's components.",
        footer = {"", "Examples:", "  soop logs dev", "  soop logs production web -f"})
final class LogsCommand extends DomainCommand {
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
        List<Log> logs = Parallel.map(targets, this::read);
        List<String> text = new ArrayList<>();
        for (int i = 0; i < logs.size(); i++) {
            String prefix = targets.get(i).prefixAmong(targets);
            logs.get(i).lines().forEach(line -> text.add(prefix + line));
        }
        return print(new Document(context.domain().id(), logs), text);
    }

    private Log read(NodeComponent target) {
        List<String> log = target.node().logs().tail(target.component(), lines);
        return new Log(
                target.seen().id().name(),
                target.component(),
                log.stream().map(soop.redactor::redact).toList());
    }

    private int follow(Context context, List<NodeComponent> targets) {
        PrintStream out = output().terminal().out();
        CountDownLatch open = new CountDownLatch(targets.size());
        List<Future<Boolean>> followers = targets.stream()
                .map(target -> Parallel.start(() -> {
                    try (NodeOutput sink = new NodeOutput(
                            context.redactor(), line -> out.println(target.prefixAmong(targets) + line))) {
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
