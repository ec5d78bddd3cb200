package dev.soop.mongodb;

import com.mongodb.MongoException;
import com.mongodb.MongoTimeoutException;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.bson.Document;
import org.jspecify.annotations.Nullable;

/**
 * Runs beside each mongod and says whether it is ready. Beside the primary it also makes the members and the users
 * match what was deployed. Each round starts from what the server says, so it can be cut short anywhere.
 */
final class Keeper {
    /** Time for heartbeats to bring word of a primary, before the set is given up. */
    private static final Duration STRANDED_FOR = Duration.ofSeconds(5);

    private final Servers servers;
    private final Founding founding;
    private final Board board;
    private final Accounts accounts;
    private final String self;
    private @Nullable Object termWithUsers;
    private Instant lastHope = Instant.now();

    Keeper(Founding founding, Board board, Accounts accounts) {
        this.servers = founding.servers();
        this.self = founding.self();
        this.founding = founding;
        this.board = board;
        this.accounts = accounts;
    }

    void run(BooleanSupplier alive) throws InterruptedException {
        int unreadyRounds = 0;
        while (alive.getAsBoolean()) {
            try {
                String peers = board.peers();
                Optional<String> complaint = round(peers);
                board.showVerdict(complaint, peers);
                unreadyRounds = complaint.isEmpty() ? 0 : unreadyRounds + 1;
                Thread.sleep(complaint.isEmpty() ? 500 : Math.min(500, 20 + 10 * unreadyRounds));
            } catch (IOException e) {
                // A full disk, which may pass.
                System.err.println("mongodb: cannot record this member's state: " + e);
                Thread.sleep(5000);
            }
        }
    }

    private Optional<String> round(String peersText) throws IOException {
        try {
            Peers peers = Peers.parse(peersText);
            View view = servers.view(self);
            board.showRole(view);
            servers.keepOnly(peers.all());
            return tend(view, peers);
        } catch (MongoTimeoutException e) {
            return Optional.of("mongod does not answer");
        } catch (RuntimeException e) {
            return Optional.of(describe(e));
        }
    }

    private Optional<String> tend(View view, Peers peers) throws IOException {
        SetConfig config = view.config();
        if (config == null) {
            return Optional.of(founding.initiate(peers));
        }
        boolean heir = peers.staying().stream().anyMatch(host -> !host.equals(self) && view.healthy(host));
        String primary = view.primary().orElse(null);
        if (!heir || (primary != null && !view.leads())) {
            board.stepDownSettled();
        }
        if (primary != null || !Founding.stranded(config, peers)) {
            lastHope = Instant.now();
        } else if (!view.lists(self) || Instant.now().isAfter(lastHope.plus(STRANDED_FOR))) {
            return Optional.of(founding.refound(config, peers));
        }
        if (view.leads()) {
            lead(view, config, peers, heir);
        }
        if (primary == null) {
            return Optional.of(view.lists(self) ? "the set has no primary" : "it is no member of the set");
        } else if (!view.healthy(self)) {
            return Optional.of("it is catching up with the set (" + view.state(self) + ")");
        } else if (peers.staying().contains(self)) {
            board.forgetLeaving();
        }
        return peers.staying().contains(primary) ? Optional.empty() : Optional.of("the primary is about to leave");
    }

    private void lead(View view, SetConfig config, Peers peers, boolean heir) {
        Object term = view.status().get("term");
        if (!Objects.equals(term, termWithUsers)) {
            // This fails until the primary takes writes.
            MongodUsers.apply(servers.admin(self), accounts);
            termWithUsers = term;
        }
        Predicate<String> canJoin = host -> servers.ask(host)
                .filter(other -> other.config() == null || other.config().sameSet(config))
                .isPresent();
        Optional<SetConfig> next = Membership.next(view, config, peers, canJoin);
        try {
            if (next.isPresent()) {
                servers.reconfigure(self, next.get(), false);
            } else if (heir && (board.stepDownAsked() || !peers.staying().contains(self))) {
                System.out.println("mongodb: stepping down");
                servers.admin(self)
                        .runCommand(new Document("replSetStepDown", 15).append("secondaryCatchUpPeriodSecs", 10));
            }
        } catch (MongoException e) {
            // The primary still serves, and the next round tries again.
            System.err.println("mongodb: " + describe(e));
        }
    }

    private static String describe(RuntimeException error) {
        return Objects.requireNonNullElse(error.getMessage(), error.toString())
                .replaceFirst("(?s)\\.? The full response is .*", "");
    }
}
