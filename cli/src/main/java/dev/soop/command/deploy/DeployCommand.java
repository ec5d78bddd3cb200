package dev.soop.command.deploy;

import dev.soop.base.Failure;
import dev.soop.command.DomainCommand;
import dev.soop.command.DomainOpener;
import dev.soop.command.WaitOption;
import dev.soop.deploy.Context;
import dev.soop.deploy.DefinedGoal;
import dev.soop.deploy.Pick;
import dev.soop.deploy.Requested;
import dev.soop.pipeline.Leg;
import java.util.ArrayList;
import java.util.List;
import org.apiguardian.api.API;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Bring a domain to what its definitions say, and smoke-test it.",
        footer = {
            "",
            "Examples:",
            "  soop deploy dev",
            "  soop deploy dev --watch",
            "  soop deploy production directory@1.2.0 --wait"
        })
@API(status = API.Status.INTERNAL)
public final class DeployCommand extends DomainCommand {
    @Parameters(index = "1..*", paramLabel = "SERVICE[@VERSION]", description = "Only these services.")
    private List<String> services = new ArrayList<>();

    @Option(names = "--no-rollback", description = "Keep a failure as it is, for study.")
    private boolean noRollback;

    @Mixin
    private WaitOption waitOption = new WaitOption();

    @Option(names = "--replace-promoted", description = "Deploy what the domain's file says, even over a promotion.")
    private boolean replacePromoted;

    @Mixin
    private ApproveOption approveOption = new ApproveOption();

    @Mixin
    private ReportOptions reports = new ReportOptions();

    @Option(names = "--watch", description = "Deploy again whenever a file that it reads changes, until Ctrl-C.")
    private boolean watch;

    @Override
    public int execute() {
        if (!watch) {
            return super.execute();
        } else if (soop.json) {
            throw Failure.badInput("--watch never ends, so it cannot print the one document of --json. Leave one out.");
        }
        opener = DomainOpener.of(soop);
        return new WatchLoop(opener, domainName, services).run(this::run);
    }

    @Override
    public int run(Context context) {
        reports.prepare(soop);
        List<Pick> picks = new ArrayList<>();
        Leg leg = Leg.of(context.domain(), () -> picks, () -> {
            Requested requested = new Requested(context, catalog(context), services, replacePromoted);
            DefinedGoal goal = new DefinedGoal(context, requested, services.isEmpty());
            try {
                return opener.deploy(context, goal, approveOption.domains(), !noRollback, waitOption.patience(watch));
            } finally {
                // Only now is it known whether a promotion has kept its artifact.
                picks.addAll(goal.picks());
            }
        });
        reports.write(soop, "deploy", List.of(leg));
        return opener.report(leg);
    }
}
