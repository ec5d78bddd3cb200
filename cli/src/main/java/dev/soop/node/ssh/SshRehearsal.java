package dev.soop.node.ssh;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.base.Caller;
import dev.soop.base.Parallel;
import dev.soop.node.Operator;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.security.spec.PKCS8EncodedKeySpec;
import java.security.spec.X509EncodedKeySpec;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Future;
import javax.crypto.Cipher;
import javax.crypto.KeyAgreement;
import javax.crypto.Mac;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.apiguardian.api.API;

/** Runs what can be run of a login without a host, so that its classes get into the archive that soop starts from. */
public final class SshRehearsal {
    private SshRehearsal() {}

    /** A port on loopback that sends back what it gets. A client agrees on algorithms with itself, and then fails. */
    public static ServerSocket mirror() throws IOException {
        ServerSocket listener = new ServerSocket(0, 5, InetAddress.getLoopbackAddress());
        Future<?> unused = Parallel.start(() -> {
            try (listener;
                    Socket client = listener.accept()) {
                return client.getInputStream().transferTo(client.getOutputStream());
            }
        });
        return listener;
    }

    /** The steps after that, with keys that are thrown away. */
    public static void logIn(Caller caller, Operator operator) throws IOException {
        SshKey key;
        try {
            key = SshKey.of(calculate().getPublic());
        } catch (GeneralSecurityException e) {
            throw new IOException(e);
        }
        Path known = Files.writeString(caller.directory().resolve("known_hosts"), "host " + key, UTF_8);
        Path file = Files.writeString(caller.directory().resolve("key.pub"), key.toString(), UTF_8);
        Login.Keys own = new Login.Keys(List.of(file), true, null);
        new HostKeyCheck(operator)
                .verify(
                        new Login("user", "host", 22, own, new Login.Known(List.of(known), null, false), null, null),
                        key);
        new Keyring(caller, operator, Duration.ZERO).identities(own, problem -> {});
    }

    /** Starts the JDK's cryptography on an idle core, while the definitions are read. */
    @API(status = API.Status.INTERNAL)
    public static void warmUp() {
        Future<?> unused = Parallel.start(SshRehearsal::calculate);
    }

    /** A key exchange, a packet and a signature. Returns the signing key. */
    private static KeyPair calculate() throws GeneralSecurityException {
        KeyPair exchange = KeyPairGenerator.getInstance("X25519").generateKeyPair();
        KeyAgreement agreement = KeyAgreement.getInstance("X25519");
        agreement.init(exchange.getPrivate());
        byte[] peer = exchange.getPublic().getEncoded();
        agreement.doPhase(KeyFactory.getInstance("X25519").generatePublic(new X509EncodedKeySpec(peer)), true);
        byte[] secret = agreement.generateSecret();
        Cipher cipher = Cipher.getInstance("AES/CTR/NoPadding");
        cipher.init(Cipher.ENCRYPT_MODE, new SecretKeySpec(secret, "AES"), new IvParameterSpec(new byte[16]));
        Mac mac = Mac.getInstance("HmacSHA256");
        mac.init(new SecretKeySpec(secret, "HmacSHA256"));
        byte[] message = mac.doFinal(cipher.doFinal(secret));

        KeyPair pair = KeyPairGenerator.getInstance("Ed25519").generateKeyPair();
        KeyFactory keys = KeyFactory.getInstance("Ed25519");
        Signature signature = Signature.getInstance("Ed25519");
        signature.initSign(
                keys.generatePrivate(new PKCS8EncodedKeySpec(pair.getPrivate().getEncoded())));
        signature.update(message);
        byte[] signed = signature.sign();
        signature.initVerify(
                keys.generatePublic(new X509EncodedKeySpec(pair.getPublic().getEncoded())));
        signature.update(message);
        if (!signature.verify(signed)) {
            throw new GeneralSecurityException("a key does not verify its own signature");
        }
        return pair;
    }
}
