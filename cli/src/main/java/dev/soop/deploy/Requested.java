package dev.soop.deploy;

import static java.util.Objects.requireNonNull;

import dev.soop.artifact.Catalog;
import dev.soop.base.Failure;
import dev.soop.definition.InvalidDefinitions;
import dev.soop.definition.Version;
import dev.soop.node.Deployment;
import dev.soop.node.ServiceRecord;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The artifacts that a command line and a domain's file ask for. What was promoted to the domain stays, unless the
 * command line names a version or the file pins a higher one.
 */
public final class Requested {
    private record Request(@Nullable Version version, boolean explicit, Pick pick) {}

    private final Context context;
    private final boolean replacePromoted;
    private final List<Request> wishes;
    private @Nullable Observed glanced;

    /** @param selection each SERVICE or SERVICE@VERSION; none means the whole domain */
    public Requested(Context context, Catalog catalog, List<String> selection, boolean replacePromoted) {
        this.context = context;
        this.replacePromoted = replacePromoted;
        this.wishes = Selection.each(
                context.domain(),
                selection,
                (service, version, explicit) ->
                        new Request(version, explicit, pick(catalog, service, version, explicit)));
    }

    /** A promoted service needs neither sources nor a stored version, so the nodes are asked before that is an error. */
    private Pick pick(Catalog catalog, String service, @Nullable Version version, boolean explicit) {
        try {
            return new Pick(catalog.choose(service, version), null);
        } catch (InvalidDefinitions e) {
            throw e;
        } catch (Failure e) {
            return (explicit
                            ? Optional.<Pick>empty()
                            : glance().flatMap(seen ->
                                    promoted(service, version, seen).map(held -> kept(service, held, seen))))
                    .orElseThrow(() -> e);
        }
    }

    /** As far as can be told before the domain is locked. */
    List<Pick> likely() {
        List<Pick> picks = wishes.stream().map(Request::pick).toList();
        boolean unwelcome = context.domain().releasesOnly()
                && picks.stream().anyMatch(pick -> pick.choice().workingCopy());
        return unwelcome ? glance().map(this::given).orElse(picks) : picks;
    }

    public List<Pick> given(Observed observed) {
        return wishes.stream()
                .map(wish -> promoted(wish.pick().service(), wish.explicit() ? null : wish.version(), observed)
                        .flatMap(held -> prevailing(wish, held, observed))
                        .orElse(wish.pick()))
                .toList();
    }

    private static Optional<Pick> prevailing(Request wish, Deployment held, Observed observed) {
        if (held.digest().equals(wish.pick().artifact().digest())) {
            boolean workingCopy = held.workingCopy() && wish.pick().choice().workingCopy();
            return Optional.of(new Pick(new Catalog.Choice(wish.pick().artifact(), workingCopy, false), held.origin()));
        }
        return wish.explicit() ? Optional.empty() : Optional.of(kept(wish.pick().service(), held, observed));
    }

    /** Costs a round trip to a node. */
    private static Pick kept(String service, Deployment held, Observed observed) {
        return new Pick(new Catalog.Choice(observed.outline(service, held), held.workingCopy(), false), held.origin());
    }

    /** A word on each service that stays on its promoted artifact against the domain's file. */
    List<String> overruled(List<Pick> picks) {
        return IntStream.range(0, picks.size())
                .filter(i -> !picks.get(i)
                        .artifact()
                        .digest()
                        .equals(wishes.get(i).pick().artifact().digest()))
                .mapToObj(i -> ("%s stays on %s, which was promoted from %s. For %s, name it as SERVICE@VERSION or pass"
                                + " --replace-promoted.")
                        .formatted(
                                picks.get(i).service(),
                                picks.get(i).label(),
                                requireNonNull(picks.get(i).origin()).promotedFrom(),
                                wishes.get(i).pick().label()))
                .toList();
    }

    private Optional<Deployment> promoted(String service, @Nullable Version pinned, Observed observed) {
        ServiceRecord record = observed.record(service);
        return Stream.concat(Stream.ofNullable(record.pending()), record.current().stream())
                .filter(deployment -> !replacePromoted && deployment.promotedFrom() != null)
                .findFirst()
                .filter(held -> pinned == null || pinned.compareTo(new Version(held.version())) <= 0);
    }

    private Optional<Observed> glance() {
        try {
            if (glanced == null) {
                glanced = new Observer(context).glance();
            }
            return Optional.of(glanced);
        } catch (Failure e) {
            // The mistake that led here is the better error.
            return Optional.empty();
        }
    }
}
