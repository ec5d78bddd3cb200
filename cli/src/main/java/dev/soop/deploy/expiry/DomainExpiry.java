package dev.soop.deploy.expiry;

import static java.util.Objects.requireNonNull;

import dev.soop.base.Parallel;
import dev.soop.definition.DomainDefinition;
import dev.soop.deploy.Context;
import dev.soop.deploy.Observed;
import dev.soop.deploy.ObservedNode;
import dev.soop.node.NodeRecord;
import dev.soop.node.Tenancy;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apiguardian.api.API;

/** Reads and renews a domain's {@link Tenancy}. */
@API(status = API.Status.INTERNAL)
public final class DomainExpiry {
    private DomainExpiry() {}

    /**
     * Nodes disagree after an interrupted run, or one of an older soop. Then whichever keeps the domain longest counts:
     * the latest expiry, none at all, or protection.
     */
    public static Optional<Tenancy> of(Observed observed) {
        List<Tenancy> all = observed.all().stream()
                .flatMap(node -> Stream.ofNullable(node.facts().record()))
                .flatMap(record -> Optional.ofNullable(record.tenancy()).or(() -> implied(record)).stream())
                .toList();
        String expires = all.stream().anyMatch(one -> one.expires() == null)
                ? null
                : all.stream()
                        .map(one -> Instant.parse(requireNonNull(one.expires())))
                        .max(Comparator.naturalOrder())
                        .map(Instant::toString)
                        .orElse(null);
        return all.stream()
                .min(Comparator.comparing(one -> Instant.parse(one.created())))
                .map(first -> new Tenancy(
                        first.owner(),
                        first.created(),
                        expires,
                        all.stream().anyMatch(Tenancy::protect),
                        all.stream()
                                .flatMap(one -> one.environments().stream())
                                .distinct()
                                .sorted()
                                .toList()));
    }

    private static Optional<Tenancy> implied(NodeRecord record) {
        return record.service().history().stream()
                .findFirst()
                .map(entry -> new Tenancy(entry.user(), entry.time(), null, false, List.of()));
    }

    /** What a run that starts now leaves. Without a ttl it is the same each time, so nothing needs writing. */
    public static Tenancy renewed(Context context, Observed observed) {
        DomainDefinition domain = context.domain();
        Optional<Tenancy> known = of(observed);
        Instant now = Instant.now().truncatedTo(ChronoUnit.MILLIS);
        Set<String> environments = new TreeSet<>(domain.otherEnvironments());
        environments.add(domain.environment().name());
        return new Tenancy(
                known.map(Tenancy::owner).orElseGet(context.caller()::actor),
                known.map(Tenancy::created)
                        .orElse(now.truncatedTo(ChronoUnit.SECONDS).toString()),
                domain.ttl().map(ttl -> now.plus(ttl).toString()).orElse(null),
                domain.isProtected(),
                List.copyOf(environments));
    }

    /** A node with no record yet gets one only to carry an expiry, in case the run fails before it writes its own. */
    public static void write(Tenancy tenancy, Collection<ObservedNode> nodes) {
        List<ObservedNode> outdated = nodes.stream()
                .filter(node -> {
                    NodeRecord record = node.facts().record();
                    return record == null ? tenancy.expires() != null : !tenancy.equals(record.tenancy());
                })
                .toList();
        Parallel.each(
                outdated,
                node -> node.node()
                        .files()
                        .write(new NodeRecord(NodeRecord.FORMAT, node.service(), node.placements(), tenancy)));
    }
}
