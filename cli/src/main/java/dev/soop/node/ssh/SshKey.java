package dev.soop.node.ssh;

import dev.soop.base.Sha256;
import java.io.IOException;
import java.security.PublicKey;
import java.util.Base64;
import java.util.Optional;
import net.schmizz.sshj.common.Buffer;

/** A public key or a certificate, as OpenSSH writes it. */
public record SshKey(String type, String base64) {
    /** Reads {@code TYPE BASE64 [COMMENT]}. */
    public static Optional<SshKey> parse(String line) {
        String[] words = line.strip().split("\\s+", 3);
        try {
            return words.length < 2
                    ? Optional.empty()
                    : Optional.of(of(Base64.getDecoder().decode(words[1]))).filter(key -> key.type.equals(words[0]));
        } catch (IOException | IllegalArgumentException e) {
            return Optional.empty();
        }
    }

    static SshKey of(byte[] blob) throws IOException {
        return new SshKey(
                new Buffer.PlainBuffer(blob).readString(), Base64.getEncoder().encodeToString(blob));
    }

    static SshKey of(PublicKey key) throws IOException {
        return of(new Buffer.PlainBuffer().putPublicKey(key).getCompactData());
    }

    byte[] blob() {
        return Base64.getDecoder().decode(base64);
    }

    /** As {@code ssh-keygen -l} prints it. */
    public String fingerprint() {
        return "SHA256:"
                + Base64.getEncoder()
                        .withoutPadding()
                        .encodeToString(Sha256.start().digest(blob()));
    }

    @Override
    public String toString() {
        return type + " " + base64;
    }
}
