package dev.soop.node.ssh;

import dev.soop.base.Caller;
import dev.soop.base.Failure;
import dev.soop.node.Operator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The user's keys, each read once for all hosts. */
final class Keyring {
    private record AgentKeys(List<SshAgent.AgentKey> identities, List<String> problems) {}

    private final Caller caller;
    private final Operator operator;
    private final Duration timeout;
    private final Map<Path, KeyFile> files = new ConcurrentHashMap<>();
    private final Map<Path, AgentKeys> agents = new ConcurrentHashMap<>();

    Keyring(Caller caller, Operator operator, Duration timeout) {
        this.caller = caller;
        this.operator = operator;
        this.timeout = timeout;
    }

    /**
     * In OpenSSH's order, since a host allows only a few tries: named keys that the agent holds, the agent's others,
     * then the other files.
     */
    List<Identity> identities(Login.Keys keys, Consumer<String> problems) {
        Path socket = keys.agent();
        AgentKeys agent =
                socket == null ? new AgentKeys(List.of(), List.of()) : agents.computeIfAbsent(socket, this::list);
        agent.problems().forEach(problems);
        Set<Identity> first = new LinkedHashSet<>();
        List<Identity> last = new ArrayList<>();
        for (Path path : keys.files().stream().filter(Files::exists).toList()) {
            KeyFile file = files.computeIfAbsent(path, any -> new KeyFile(path, caller, operator));
            Optional<SshAgent.AgentKey> held = file.publicKey()
                    .flatMap(key -> agent.identities().stream()
                            .filter(identity -> identity.key().equals(key))
                            .findFirst());
            Identity signer = held.isPresent() ? held.get() : file;
            Collection<Identity> group = held.isPresent() ? first : last;
            file.beside("-cert.pub").ifPresent(certificate -> group.add(new Identity.Certified(certificate, signer)));
            group.add(signer);
        }
        if (!keys.filesOnly()) {
            first.addAll(agent.identities());
        }
        return Stream.concat(first.stream(), last.stream()).toList();
    }

    private AgentKeys list(Path socket) {
        try {
            return new AgentKeys(new SshAgent(socket, timeout).identities(), List.of());
        } catch (IOException e) {
            return new AgentKeys(
                    List.of(), List.of("the agent at " + socket + " cannot be asked: " + Failure.describe(e)));
        }
    }
}
