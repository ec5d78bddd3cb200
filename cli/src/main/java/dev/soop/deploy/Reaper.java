package dev.soop.deploy;

import dev.soop.base.ExitCode;
import dev.soop.base.Failure;
import dev.soop.deploy.expiry.DomainExpiry;
import dev.soop.deploy.lock.DomainLock;
import dev.soop.deploy.rollout.NodeRemoval;
import dev.soop.node.Deployment;
import dev.soop.node.Tenancy;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * Destroys a domain if, under its lock, it is still expired.
 *
 * @param isProtected whether the environment of that name is
 */
public record Reaper(Context context, Predicate<String> isProtected) {
    public static final String PROTECTED = "it is protected";

    /** Returns why the domain was kept, if it was. */
    public Optional<String> reap() {
        try {
            return DomainLock.holding(context, Duration.ZERO, this::reap);
        } catch (Failure e) {
            if (e.exitCode() == ExitCode.LOCKED) {
                return Optional.of("it is locked by another run");
            }
            throw e;
        }
    }

    private Optional<String> reap(DomainLock lock) {
        Observed observed = lock.acquire().requireAnswers();
        observed.all().forEach(ObservedNode::requireRecord);
        Tenancy tenancy = DomainExpiry.of(observed).orElse(null);
        if (tenancy == null) {
            return Optional.of("another run has removed it");
        } else if (tenancy.protect()
                || context.domain().isProtected()
                || tenancy.environments().stream().anyMatch(isProtected)
                || observed.all().stream()
                        .anyMatch(node -> isProtected.test(node.node().machine().environment()))) {
            return Optional.of(PROTECTED);
        } else if (!tenancy.expiredBy(Instant.now())) {
            return Optional.of("it was renewed meanwhile");
        }
        new NodeRemoval(context, lock).destroy(whole(observed), List.of(), new ConsentGiven());
        return Optional.empty();
    }

    /** A dead host of a pool matters only if a node is missing, which may be there and know of a renewal. */
    private static Observed whole(Observed observed) {
        for (String service : observed.services()) {
            int expected =
                    observed.record(service).latest().map(Deployment::nodeCount).orElse(0);
            if (!observed.unreachable().isEmpty() && observed.nodes(service).size() < expected) {
                throw Failure.failed("a node of " + service + " may be on a host that did not answer:\n"
                        + String.join("\n", observed.unreachable()));
            }
        }
        return new Observed(
                observed.nodes(), observed.twins(), observed.silent(), List.of(), observed.stopped(), false);
    }

    /** The user agreed to the whole list before, and that never covers a protected domain. */
    private static final class ConsentGiven implements Consent {
        @Override
        public void confirm(String consequence) {}

        @Override
        public void confirmByName(String consequence, String domainId) {
            throw Failure.badInput(domainId + " is protected, and is never reaped.");
        }
    }
}
