package dev.soop.deploy.plan;

import static java.util.Objects.requireNonNull;

import dev.soop.base.Failure;
import dev.soop.definition.NodeId;
import dev.soop.deploy.DesiredService;
import dev.soop.deploy.ObservedNode;
import dev.soop.deploy.Plan;
import dev.soop.node.Facts;
import dev.soop.node.Machine;
import dev.soop.node.ServiceRecord;
import dev.soop.node.record.DataFolders;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * What a plan means for the data on one node that stays.
 *
 * @param links the names in data/ to make for components that were renamed, each with the folder that it leads to
 * @param unused the components whose data is in use now, and will not be
 */
@API(status = API.Status.INTERNAL)
public record DataPlan(Map<String, String> links, List<String> unused) {
    /** @param seen null for a node that is yet to be made */
    public static DataPlan of(DesiredService service, ServiceRecord before, NodeId id, @Nullable ObservedNode seen) {
        Facts facts = seen == null ? Facts.NONE : seen.facts();
        DataFolders data = facts.data();
        Set<String> inUse = new TreeSet<>(seen == null ? Set.of() : seen.components());
        Map<String, String> links = new TreeMap<>();
        Map<String, String> users = new HashMap<>();
        for (String name : Topology.components(service, id)) {
            String former = service.definition().component(name).formerly();
            String folder = data.folder(name);
            if (former != null && !data.folder(former).equals(folder)) {
                boolean formerHasData = inUse.contains(former) || data.filled().contains(former);
                if (formerHasData && !data.filled().contains(name)) {
                    folder = data.folder(former);
                    links.put(name, folder);
                } else if (!formerHasData && before.current().isPresent()) {
                    // For a rollback, on a node that never knew the old name.
                    links.put(former, folder);
                }
            }
            String other = users.put(folder, name);
            if (other != null) {
                throw Failure.badInput(
                        "%s and %s would share the data folder %s on %s, which one of them took over with `formerly`. Give the new component a name that the service has not used."
                                .formatted(other, name, folder, id));
            }
        }
        inUse.removeIf(name -> !data.filled().contains(name) || users.containsKey(data.folder(name)));
        return new DataPlan(links, List.copyOf(inUse));
    }

    public static DataPlan of(Plan plan, Plan.ServicePlan service, NodeId id) {
        return of(
                service.desired(), service.before(), id, plan.observed().nodes().get(id));
    }

    /** Where each folder is that the plan leaves unused. */
    public static List<String> leftBehind(Plan plan) {
        return plan.services().stream()
                .flatMap(service -> service.nodes().stream()
                        .flatMap(node -> of(plan, service, node.id()).unused().stream()
                                .map(component -> "the data of %s on %s, in %s"
                                        .formatted(component, node.id(), place(plan, node.id(), component)))))
                .toList();
    }

    public static String place(Plan plan, NodeId node, String component) {
        Machine machine =
                requireNonNull(plan.observed().nodes().get(node)).node().machine();
        return machine.layout().data(component) + " on " + machine.location();
    }
}
