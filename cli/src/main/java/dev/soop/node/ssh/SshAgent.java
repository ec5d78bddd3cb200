package dev.soop.node.ssh;

import com.hierynomus.sshj.userauth.agent.AgentIdentity;
import com.hierynomus.sshj.userauth.agent.AgentProxy;
import com.hierynomus.sshj.userauth.agent.UnixSocketAgentConnection;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** A running ssh-agent. Each request has a connection of its own, so one that hangs holds up no other. */
record SshAgent(Path socket, Duration timeout) {
    /** The agent may wait for a touch or a confirmation. */
    private static final Duration TIME_TO_CONFIRM = Duration.ofMinutes(1);

    List<AgentKey> identities() throws IOException {
        List<AgentKey> identities = new ArrayList<>();
        try (AgentProxy agent = connect()) {
            for (AgentIdentity held : Deadline.within(timeout, agent::getIdentities)) {
                identities.add(new AgentKey(this, SshKey.of(held.getKeyBlob())));
            }
        }
        return identities;
    }

    private AgentProxy connect() throws IOException {
        return Deadline.within(timeout, () -> new AgentProxy(new UnixSocketAgentConnection(socket.toString())));
    }

    record AgentKey(SshAgent agent, SshKey key) implements Identity {
        @Override
        public String name() {
            return "the agent's " + key.fingerprint();
        }

        @Override
        public boolean mayAsk() {
            return true;
        }

        @Override
        public byte[] sign(String algorithm, byte[] data) throws IOException {
            int flags =
                    switch (algorithm) {
                        case "rsa-sha2-512" -> AgentProxy.SSH_AGENT_RSA_SHA2_512;
                        case "rsa-sha2-256" -> AgentProxy.SSH_AGENT_RSA_SHA2_256;
                        default -> 0;
                    };
            try (AgentProxy proxy = agent.connect()) {
                return Deadline.within(agent.timeout.plus(TIME_TO_CONFIRM), () -> proxy.sign(key.blob(), data, flags));
            }
        }
    }
}
