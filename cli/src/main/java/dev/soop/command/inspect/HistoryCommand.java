package dev.soop.command.inspect;

import dev.soop.command.DomainCommand;
import dev.soop.command.output.Output;
import dev.soop.deploy.Context;
import dev.soop.deploy.Observed;
import dev.soop.deploy.Observer;
import dev.soop.deploy.Selection;
import dev.soop.node.Deployment;
import dev.soop.node.ServiceRecord;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        description = "List the deploys of a domain, newest first.",
        footer = {"", "Example:", "  soop history dev"})
final class HistoryCommand extends DomainCommand {
    public record HistoryRow(
            String service,
            int number,
            String time,
            String user,
            String action,
            String version,
            String digest,
            String result,
            boolean current,
            @Nullable String commit,
            @Nullable String from) {}

    public record Document(String domain, List<HistoryRow> history) {}

    @Parameters(index = "1..*", paramLabel = "SERVICE", description = "Only these services.")
    private List<String> services = List.of();

    @Override
    public int run(Context context) {
        Observed observed = new Observer(context).glance();
        List<HistoryRow> lines = new ArrayList<>();
        for (String service : Selection.deployed(context, observed, services)) {
            ServiceRecord record = observed.record(service);
            int current = record.current().map(Deployment::serial).orElse(0);
            record.history()
                    .forEach(entry -> lines.add(new HistoryRow(
                            service,
                            entry.number(),
                            entry.time(),
                            entry.user(),
                            entry.action(),
                            entry.version(),
                            entry.digest(),
                            entry.result(),
                            entry.number() == current,
                            entry.origin() == null ? null : entry.origin().commit(),
                            entry.origin() == null ? null : entry.origin().promotedFrom())));
        }
        lines.sort(Comparator.comparing(HistoryRow::time)
                .thenComparing(HistoryRow::number)
                .reversed());
        return print(new Document(context.domain().id(), lines), Output.table(lines, HistoryCommand::row));
    }

    private static List<String> row(HistoryRow line) {
        return List.of(
                line.time(),
                line.user(),
                line.action(),
                line.service(),
                line.version(),
                Objects.toString(line.commit(), "").replaceFirst("(?<=^\\p{XDigit}{10})\\p{XDigit}+", ""),
                line.from() == null ? "" : "from " + line.from(),
                line.result() + (line.current() ? " (current)" : ""));
    }
}
