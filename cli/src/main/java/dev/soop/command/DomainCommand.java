package dev.soop.command;

import dev.soop.artifact.Catalog;
import dev.soop.artifact.Repository;
import dev.soop.deploy.Consent;
import dev.soop.deploy.Context;
import java.util.List;
import picocli.CommandLine.Parameters;

/** A command on one domain. It opens the domain's provider, and closes it whatever happens. */
@SuppressWarnings("NullAway.Init") // visits is set before run
abstract class DomainCommand extends Subcommand {
    @Parameters(index = "0", paramLabel = "DOMAIN", description = "A file in domains/, without .yaml.")
    String domainName = "";

    Visits visits;

    abstract int run(Context context);

    @Override
    int execute() {
        visits = Visits.of(soop);
        return visits.to(visits.workspace().domain(domainName, soop.overrides()), this::run);
    }

    final Output output() {
        return visits.output();
    }

    final Repository repository(Context context) {
        return Repository.of(soop.caller, context.domain().environment());
    }

    final Catalog catalog(Context context) {
        return new Catalog(visits.workspace(), repository(context));
    }

    final Consent consent() {
        return visits.consent(List.of());
    }
}
