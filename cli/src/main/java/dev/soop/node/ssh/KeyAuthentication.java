package dev.soop.node.ssh;

import dev.soop.base.Failure;
import dev.soop.node.Node;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeoutException;
import net.schmizz.sshj.SSHClient;
import net.schmizz.sshj.Service;
import net.schmizz.sshj.common.Buffer;
import net.schmizz.sshj.common.Message;
import net.schmizz.sshj.common.SSHPacket;
import net.schmizz.sshj.transport.TransportException;
import net.schmizz.sshj.userauth.UserAuthException;
import net.schmizz.sshj.userauth.method.AbstractAuthMethod;

/**
 * Offers keys until the host takes one. sshj's own methods sign on the thread that reads the connection, where nobody
 * can be asked for a passphrase, and spend three of the host's six tries on each RSA key.
 */
record KeyAuthentication(SshConnection connection, Login login, Keyring keyring) {
    private static final String CERTIFICATE = "-cert-v01@openssh.com";

    void run() throws IOException {
        List<String> notes = new ArrayList<>();
        for (Identity identity : keyring.identities(login.keys(), notes::add)) {
            try {
                if ((!identity.mayAsk() || accepted(identity, false)) && accepted(identity, true)) {
                    return;
                }
                notes.add(identity.name() + " was refused");
            } catch (IOException e) {
                if (connection
                        .ending()
                        .filter(reason -> reason.contains("Too many authentication"))
                        .isPresent()) {
                    notes.add("the host allows no more tries; name the right key with ssh.key or IdentitiesOnly");
                    break;
                } else if (connection.ending().isPresent()
                        || e instanceof TransportException
                        || e.getCause() instanceof TimeoutException) {
                    throw e;
                }
                notes.add(identity.name() + " " + Failure.describe(e));
            }
        }
        if (connection.client().getUserAuth().hadPartialSuccess()) {
            notes.add("the host also wants a password or a second factor, which soop cannot give");
        }
        throw new SshException(
                SshException.Kind.KEY_REFUSED,
                notes.isEmpty()
                        ? "no key to log in as " + login + ". Set ssh.key, or add one to the agent."
                        : "key refused: cannot log in as %s. Check the user and its authorized_keys.%s"
                                .formatted(login, Node.quoted(notes)));
    }

    private boolean accepted(Identity identity, boolean signed) throws IOException {
        SSHClient client = connection.client();
        Offer offer = new Offer(identity, identity.key(), signed);
        try {
            return client.getUserAuth()
                    .authenticate(
                            login.user(),
                            (Service) client.getConnection(),
                            offer,
                            client.getTransport().getTimeoutMs());
        } catch (UserAuthException e) {
            if (!offer.wanted) {
                throw e;
            }
            return true;
        }
    }

    private static final class Offer extends AbstractAuthMethod {
        private final Identity identity;
        private final SshKey key;
        private final boolean signed;
        private volatile boolean wanted;

        Offer(Identity identity, SshKey key, boolean signed) {
            super("publickey");
            this.identity = identity;
            this.key = key;
            this.signed = signed;
        }

        @Override
        protected SSHPacket buildReq() throws UserAuthException {
            boolean long512 =
                    params.getTransport().getServerSignatureAlgorithms().contains("rsa-sha2-512");
            String algorithm = key.type().replace("ssh-rsa", long512 ? "rsa-sha2-512" : "rsa-sha2-256");
            SSHPacket request =
                    super.buildReq().putBoolean(signed).putString(algorithm).putBytes(key.blob());
            if (!signed) {
                return request;
            }
            byte[] data = new Buffer.PlainBuffer()
                    .putBytes(params.getTransport().getSessionID())
                    .putBuffer(request)
                    .getCompactData();
            try {
                return request.putBytes(identity.sign(algorithm.replace(CERTIFICATE, ""), data));
            } catch (IOException e) {
                throw new UserAuthException(Failure.describe(e), e);
            }
        }

        @Override
        public void handle(Message message, SSHPacket packet) throws UserAuthException, TransportException {
            if (message == Message.USERAUTH_60 && !signed) {
                wanted = true;
                // An error is the only way to hand an unfinished attempt back to the waiting thread.
                throw new UserAuthException("the host wants this key");
            }
            super.handle(message, packet);
        }
    }
}
