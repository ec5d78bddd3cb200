package dev.soop.command;

import static java.util.Objects.requireNonNull;

import dev.soop.artifact.Repository;
import dev.soop.base.Failure;
import dev.soop.command.deploy.SmokeCommand;
import dev.soop.command.output.DeployProgress;
import dev.soop.command.output.Output;
import dev.soop.command.output.StatusView;
import dev.soop.definition.DomainDefinition;
import dev.soop.definition.Workspace;
import dev.soop.deploy.Context;
import dev.soop.deploy.DefinedGoal;
import dev.soop.deploy.Engine;
import dev.soop.node.Operator;
import dev.soop.pipeline.Leg;
import dev.soop.provider.Federation;
import dev.soop.provider.Providers;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apiguardian.api.API;

/** Opens domains for a command. Each provider is closed whatever happens. */
@API(status = API.Status.INTERNAL)
public record DomainOpener(Soop soop, Workspace workspace, DeployProgress progress) {
    public static DomainOpener of(Soop soop) {
        return new DomainOpener(soop, soop.workspace(), new DeployProgress(soop.output(), soop.caller));
    }

    public <T> T to(DomainDefinition domain, Function<Context, T> work) {
        Operator operator = operator();
        try (Federation provider = new Federation(
                domain.environment().name(),
                domain.otherEnvironments(),
                name -> Providers.open(
                        soop.caller,
                        name.equals(domain.environment().name()) ? domain.environment() : workspace.environment(name),
                        operator))) {
            return work.apply(new Context(soop.caller, domain, provider, soop.redactor, progress));
        } finally {
            progress.clear();
        }
    }

    public Operator operator() {
        return new TerminalOperator(soop.terminal, soop.acceptNewHostKeys, progress);
    }

    public Output output() {
        progress.clear();
        return soop.output();
    }

    public ConsentPrompt consent(List<String> approved) {
        return new ConsentPrompt(soop.terminal, soop.yes, soop.confirm, approved, progress::clear);
    }

    /** Stores the releases that the domain's repository lacks, and then deploys. */
    public Engine.Outcome deploy(
            Context context, DefinedGoal goal, List<String> approved, boolean restore, Duration patience) {
        Repository repository = Repository.of(soop.caller, context.domain().environment());
        goal.unpublished().forEach(repository::publish);
        return new Engine(context).deploy(goal, new Engine.Options(consent(approved), restore, patience, repository));
    }

    /** Ends a deploy, a promotion or a rollback. */
    public int report(Engine.Outcome outcome) {
        Map<String, Object> document = StatusView.fields(outcome.status());
        document.put("changed", outcome.changed());
        document.put("smoke", SmokeCommand.SmokeLine.of(outcome.smoke()));
        Failure failure = outcome.failure();
        return failure == null
                ? output().result(document, () -> StatusView.urls(outcome.status()))
                : output().fail(failure, document);
    }

    public int report(Leg leg) {
        if (leg.outcome() == null) {
            throw requireNonNull(leg.failure());
        }
        return report(leg.outcome());
    }
}
