package dev.soop.command;

import dev.soop.base.Failure;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        description = "List all domains in environments, with owner, age, versions and expiry.",
        footer = {"", "Examples:", "  soop domains", "  soop domains --env aws --json"})
final class DomainsCommand extends Subcommand {
    @Mixin
    private Canvass canvass = new Canvass();

    @Override
    int execute() {
        Visits visits = Visits.of(soop);
        Canvass.Found found = canvass.of(visits);
        Instant now = Instant.now();
        List<ResidentView> views = found.residents().stream()
                .map(resident -> new ResidentView(resident, Canvass.isProtected(visits.workspace(), resident), now))
                .toList();
        Map<String, Object> document =
                found.document(views.stream().map(ResidentView::fields).toList());
        List<String> lines = Stream.concat(ResidentView.table(views).stream(), found.footnote())
                .toList();
        return visits.output()
                .result(
                        document,
                        lines,
                        found.failed() ? Failure.failed("not every environment could be asked.") : null);
    }
}
