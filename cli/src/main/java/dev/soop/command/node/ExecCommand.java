package dev.soop.command.node;

import static java.util.stream.Collectors.joining;

import dev.soop.base.Failure;
import dev.soop.base.Parallel;
import dev.soop.command.DomainCommand;
import dev.soop.deploy.Context;
import dev.soop.node.Facts;
import dev.soop.node.script.NodeOutput;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        description = "Run a command on nodes, in a component's folder and with its variables.",
        customSynopsis = "soop exec [OPTIONS] DOMAIN [TARGET...] -- COMMAND...",
        footer = {
            "",
            "Examples:",
            "  soop exec production web -- df -h .",
            "  soop exec dev db-1 -- 'du -sh \"$MONGODB_DATA\"'"
        })
final class ExecCommand extends DomainCommand {
    public record ExecResult(String node, String component, int exitStatus, List<String> output, List<String> errors) {}

    @Parameters(index = "1..*", paramLabel = "TARGET", description = NodeComponent.HELP)
    private List<String> words = List.of();

    @Override
    public int run(Context context) {
        RemoteCommand command = RemoteCommand.of(words, spec);
        if (command.script().isEmpty()) {
            throw Failure.badInput("give the command after --, as in `soop exec "
                    + context.domain().name() + " web -- uptime`.");
        }
        List<NodeComponent> targets = NodeComponent.perNode(NodeComponent.matching(context, command.targets()));
        List<ExecResult> results = Parallel.map(targets, target -> exec(target, command.script(), targets));
        Map<String, Object> document = Map.of("domain", context.domain().id(), "results", results);
        String failed = results.stream()
                .filter(result -> result.exitStatus() != 0)
                .map(result -> result.node() + " (exit status " + result.exitStatus() + ")")
                .collect(joining(", "));
        return failed.isEmpty()
                ? print(document, List.of())
                : output().fail(Failure.failed("the command failed on " + failed), document);
    }

    private ExecResult exec(NodeComponent target, String script, List<NodeComponent> all) {
        Facts.Running running = target.seen().facts().components().get(target.component());
        if (running == null) {
            throw Failure.failed(
                    "%s: %s has no current release to run the command in. `soop ssh` reaches the node itself."
                            .formatted(target.seen().id(), target.component()));
        }
        String prefix = target.prefixAmong(all);
        int streams = 2 * all.size();
        LastLines out = new LastLines(streams);
        LastLines err = new LastLines(streams);
        int status;
        try (NodeOutput output = new NodeOutput(
                        soop.redactor,
                        streams,
                        soop.json ? out : line -> soop.terminal.out().println(prefix + line));
                NodeOutput errors = new NodeOutput(
                        soop.redactor,
                        streams,
                        soop.json ? err : line -> soop.terminal.err().println(prefix + line))) {
            status = target.node().processes().exec(target.component(), running.release(), script, output, errors);
        }
        return new ExecResult(target.seen().id().name(), target.component(), status, out.toList(), err.toList());
    }
}
