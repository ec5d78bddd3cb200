package dev.soop.mongodb;

import static java.nio.charset.StandardCharsets.UTF_8;

import de.bwaldvogel.mongo.bson.BinData;
import de.bwaldvogel.mongo.bson.Document;
import de.bwaldvogel.mongo.exception.MongoServerError;
import io.netty.channel.Channel;
import io.netty.util.AttributeKey;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Logs connections in, and keeps each to what its user may do. */
final class AccessControl {
    private static final AttributeKey<Scram.Challenge> CHALLENGE = AttributeKey.valueOf("soop.challenge");
    private static final AttributeKey<String> USER = AttributeKey.valueOf("soop.user");
    private static final Set<String> OPEN = Set.of("ismaster", "hello", "ping", "buildinfo", "endsessions");

    private final Accounts accounts;
    private final Map<String, Scram> verifiers = new ConcurrentHashMap<>();

    AccessControl(Accounts accounts) {
        this.accounts = accounts;
    }

    /** Derives the user's keys, which is slow by design, so that its first login need not wait for that. */
    void prepare() {
        verifier(accounts.user());
    }

    /** Answers a step of logging in; lets any other command through to {@code server} if it is allowed. */
    Document handle(Channel channel, String database, String command, Document request, Supplier<Document> server) {
        if (command.equals("saslStart")) {
            return start(channel, database, request);
        } else if (command.equals("saslContinue")) {
            return finish(channel, request);
        } else if (!OPEN.contains(command.toLowerCase(Locale.ROOT))) {
            authorize(channel.attr(USER).get(), database, command, request);
        }
        Document reply = server.get();
        if (request.containsKey("saslSupportedMechs")) {
            reply.put("saslSupportedMechs", List.of(Scram.MECHANISM));
        }
        return reply;
    }

    private void authorize(@Nullable String user, String database, String command, Document request) {
        if (user == null) {
            throw unauthorized("command " + command + " requires authentication");
        }
        boolean own = command.equals("renameCollection")
                ? isOwn(request.get(command)) && isOwn(request.get("to"))
                : database.equals(accounts.database());
        if (!own && !user.equals(Accounts.ROOT)) {
            throw unauthorized("not authorized on " + database + " to execute command " + command);
        }
    }

    private boolean isOwn(@Nullable Object namespace) {
        return String.valueOf(namespace).startsWith(accounts.database() + ".");
    }

    private Document start(Channel channel, String database, Document request) {
        if (!Scram.MECHANISM.equals(request.get("mechanism"))) {
            throw new MongoServerError(334, "MechanismUnavailable", "the stand-in offers only " + Scram.MECHANISM);
        }
        Scram.ClientFirst first = Scram.ClientFirst.parse(payload(request))
                .filter(parsed -> database.equals("admin"))
                .orElseThrow(AccessControl::refused);
        Scram.Challenge challenge = verifier(first.user()).challenge(first);
        channel.attr(CHALLENGE).set(challenge);
        return reply(challenge.message(), false);
    }

    private Document finish(Channel channel, Document request) {
        Scram.Challenge challenge = channel.attr(CHALLENGE).getAndSet(null);
        if (challenge == null) {
            throw refused();
        }
        String user = challenge.first().user();
        String signature = verifier(user).verify(challenge, payload(request)).orElseThrow(AccessControl::refused);
        channel.attr(USER).set(user);
        return reply(signature, true);
    }

    private Scram verifier(String user) {
        return verifiers.computeIfAbsent(
                user, name -> new Scram(accounts.passwordOf(name).orElseThrow(AccessControl::refused)));
    }

    private static String payload(Document request) {
        return request.get("payload") instanceof BinData bytes ? new String(bytes.getData(), UTF_8) : "";
    }

    private static Document reply(String payload, boolean done) {
        return new Document("conversationId", 1)
                .append("done", done)
                .append("payload", new BinData(payload.getBytes(UTF_8)))
                .append("ok", 1.0);
    }

    private static MongoServerError refused() {
        return new MongoServerError(18, "AuthenticationFailed", "Authentication failed.");
    }

    static MongoServerError unauthorized(String message) {
        return new MongoServerError(13, "Unauthorized", message);
    }
}
