package dev.soop.provider.guest;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soop.base.Secret;
import dev.soop.node.ssh.SshKey;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.NoSuchAlgorithmException;
import java.security.interfaces.EdECPrivateKey;
import java.util.Arrays;
import java.util.Base64;
import net.schmizz.sshj.common.Buffer.PlainBuffer;

/** A key pair for a machine that is yet to boot. sshj reads OpenSSH's format for private keys (PROTOCOL.key), but cannot write it. */
public record BootKey(SshKey publicHalf, Secret privateHalf) {
    private static final String TYPE = "ssh-ed25519";
    private static final int LENGTH = 32;
    private static final int BLOCK = 8;

    public static BootKey generate() {
        try {
            KeyPair pair = KeyPairGenerator.getInstance("Ed25519").generateKeyPair();
            byte[] encoded = pair.getPublic().getEncoded();
            byte[] point = Arrays.copyOfRange(encoded, encoded.length - LENGTH, encoded.length);
            byte[] seed = ((EdECPrivateKey) pair.getPrivate()).getBytes().orElseThrow();
            byte[] blob = new PlainBuffer().putString(TYPE).putBytes(point).getCompactData();
            return new BootKey(new SshKey(TYPE, Base64.getEncoder().encodeToString(blob)), file(blob, seed, point));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    private static Secret file(byte[] blob, byte[] seed, byte[] point) {
        byte[] both = new PlainBuffer().putRawBytes(seed).putRawBytes(point).getCompactData();
        // It begins with two equal numbers, which show that a passphrase was right, and ends with a comment.
        PlainBuffer section = new PlainBuffer()
                .putUInt32(0)
                .putUInt32(0)
                .putRawBytes(blob)
                .putBytes(both)
                .putString("");
        for (byte padding = 1; section.available() % BLOCK != 0; padding++) {
            section.putByte(padding);
        }
        PlainBuffer file = new PlainBuffer().putRawBytes("openssh-key-v1\0".getBytes(UTF_8));
        // No cipher, no key derivation and no options for it; one key.
        file.putString("none").putString("none").putString("").putUInt32(1);
        file.putBytes(blob).putBytes(section.getCompactData());
        String text = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(file.getCompactData());
        return new Secret("-----BEGIN OPENSSH PRIVATE KEY-----\n" + text + "\n-----END OPENSSH PRIVATE KEY-----\n");
    }
}
