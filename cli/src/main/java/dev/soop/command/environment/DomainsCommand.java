package dev.soop.command.environment;

import dev.soop.base.Failure;
import dev.soop.command.DomainOpener;
import dev.soop.command.Subcommand;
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
    private EnvironmentScan scan = new EnvironmentScan();

    @Override
    public int execute() {
        DomainOpener opener = DomainOpener.of(soop);
        EnvironmentScan.Found found = scan.of(opener);
        Instant now = Instant.now();
        List<DomainRow> views = found.residents().stream()
                .map(resident ->
                        new DomainRow(resident, EnvironmentScan.isProtected(opener.workspace(), resident), now))
                .toList();
        Map<String, Object> document =
                found.document(views.stream().map(DomainRow::fields).toList());
        List<String> lines =
                Stream.concat(DomainRow.table(views).stream(), found.footnote()).toList();
        return opener.output()
                .result(
                        document,
                        lines,
                        found.failed() ? Failure.failed("not every environment could be asked.") : null);
    }
}
