package dev.soop.deploy.plan;

import dev.soop.deploy.Consent;
import dev.soop.deploy.Context;
import dev.soop.deploy.DesiredService;
import dev.soop.deploy.Event;
import dev.soop.deploy.Observed;
import dev.soop.deploy.ObservedNode;
import dev.soop.deploy.Plan;
import dev.soop.node.Deployment;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apiguardian.api.API;

/** Gets consent for what cannot be undone, before anything is touched. */
@API(status = API.Status.INTERNAL)
public record Safeguards(Context context, Consent consent) {
    /** A rollback or a restore goes back to what was approved, and must not wait. */
    public void beforeChanges(Plan plan) {
        if (context.domain().needsApproval()
                && plan.changes()
                && plan.desired().services().stream()
                        .anyMatch(service -> service.intent() == DesiredService.Intent.DEPLOY)) {
            consent.approve(context.domain());
        }
    }

    public void beforeCreations(Plan plan, Observed observed) {
        observed.unreachable().forEach(reason -> context.tell(new Event.Warning(reason)));
        List<String> maybeOutThere = new ArrayList<>();
        for (Plan.ServicePlan service : plan.services()) {
            for (Plan.NodePlan node :
                    service.nodes().stream().filter(Plan.NodePlan::create).toList()) {
                Optional<Deployment> known = service.before().current();
                boolean existed = known.map(
                                deployment -> deployment.roles().get(node.id().role()))
                        .filter(role -> node.id().index() <= role.count())
                        .isPresent();
                if (!observed.unreachable().isEmpty() && (existed || known.isEmpty())) {
                    maybeOutThere.add(node.id().name());
                } else if (existed
                        && observed.twins().stream().noneMatch(twin -> twin.id().equals(node.id()))) {
                    context.tell(new Event.Warning(node.id() + " is gone. Its replacement starts with no data."));
                }
            }
        }
        if (!maybeOutThere.isEmpty()) {
            consent.confirm("%s may be on a host that did not answer, and would start anew elsewhere with no data"
                    .formatted(String.join(", ", maybeOutThere)));
        }
    }

    public void beforeRemovals(Plan plan) {
        List<String> withData =
                names(plan.removals().stream().filter(node -> node.facts().holdsData()));
        if (context.domain().isProtected() && !plan.removals().isEmpty()) {
            beforeRemoval(
                    "this removes " + String.join(", ", names(plan.removals().stream())) + ", with all data there");
        } else if (!withData.isEmpty()) {
            beforeRemoval("this removes " + String.join(", ", withData) + ", and the data there");
        }
    }

    public void beforeRemoval(String consequence) {
        if (context.domain().isProtected()) {
            consent.confirmByName(consequence, context.domain().id());
        } else {
            consent.confirm(consequence);
        }
    }

    private static List<String> names(Stream<ObservedNode> nodes) {
        return nodes.map(node -> node.id().name()).toList();
    }
}
