package dev.soop.node.ssh;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.hierynomus.sshj.key.KeyAlgorithm;
import com.hierynomus.sshj.userauth.keyprovider.OpenSSHKeyV1KeyFile;
import dev.soop.base.Caller;
import dev.soop.base.Failure;
import dev.soop.base.Secret;
import dev.soop.node.Operator;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPair;
import java.util.Base64;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import net.schmizz.sshj.common.Buffer;
import net.schmizz.sshj.common.Factory;
import net.schmizz.sshj.signature.Signature;
import net.schmizz.sshj.userauth.keyprovider.FileKeyProvider;
import net.schmizz.sshj.userauth.keyprovider.PKCS8KeyFile;
import net.schmizz.sshj.userauth.password.PasswordUtils;
import org.jspecify.annotations.Nullable;

/** A private key in a file. Its passphrase is asked for once, and only when a host wants the key. */
final class KeyFile implements Identity {
    static final String PASSPHRASE = "SOOP_SSH_PASSPHRASE";
    private static final Pattern OPENSSH = Pattern.compile("-----BEGIN OPENSSH PRIVATE KEY-----([^-]*)-----END");
    private static final String MAGIC = "openssh-key-v1\0";
    private static final String CONVERT =
            ", which soop cannot open: add it to the agent, or convert it with ssh-keygen -p";
    private static final int TRIES = 3;

    private final Path path;
    private final Caller caller;
    private final Operator operator;
    private String text = "";
    private boolean encrypted;
    private @Nullable SshKey publicKey;
    private @Nullable KeyPair pair;
    private @Nullable IOException problem;

    KeyFile(Path path, Caller caller, Operator operator) {
        this.path = path;
        this.caller = caller;
        this.operator = operator;
        try {
            text = new String(Files.readAllBytes(path), UTF_8).strip();
            readHeader();
        } catch (IOException | IllegalArgumentException e) {
            problem = new IOException("cannot be read: " + Failure.describe(e), e);
        }
    }

    private void readHeader() throws IOException {
        Matcher openssh = OPENSSH.matcher(text);
        if (openssh.find()) {
            Buffer.PlainBuffer header =
                    new Buffer.PlainBuffer(Base64.getMimeDecoder().decode(openssh.group(1)));
            header.readRawBytes(new byte[MAGIC.length()]);
            String cipher = header.readString();
            encrypted = !cipher.equals("none");
            if (cipher.startsWith("chacha20")) {
                problem = new IOException("is encrypted with " + cipher + CONVERT);
            }
            header.readString(); // how the passphrase becomes a key
            header.readBytes(); // its salt and rounds
            header.readUInt32(); // the number of keys, always 1
            publicKey = SshKey.of(header.readBytes());
        } else if (text.contains("PRIVATE KEY-----")) {
            encrypted = text.contains("ENCRYPTED");
            publicKey = beside(".pub").orElse(null);
        } else {
            // A public key serves to choose one of the agent's.
            publicKey = SshKey.parse(text).orElse(null);
            problem = new IOException(
                    publicKey == null
                            ? "is no private key in OpenSSH or PEM format"
                            : "is a public key, and no agent holds its private one");
        }
    }

    /** What is known without a passphrase. */
    synchronized Optional<SshKey> publicKey() {
        return Optional.ofNullable(publicKey);
    }

    Optional<SshKey> beside(String suffix) {
        try {
            return SshKey.parse(new String(Files.readAllBytes(Path.of(path + suffix)), UTF_8));
        } catch (IOException e) {
            return Optional.empty();
        }
    }

    @Override
    public String name() {
        return path.toString();
    }

    @Override
    public synchronized SshKey key() throws IOException {
        return publicKey == null ? SshKey.of(pair().getPublic()) : publicKey;
    }

    @Override
    public synchronized boolean mayAsk() {
        return encrypted && pair == null;
    }

    @Override
    public byte[] sign(String algorithm, byte[] data) throws IOException {
        KeyAlgorithm known = Factory.Named.Util.create(SshAlgorithms.signatures(), algorithm);
        if (known == null) {
            throw new IOException("is of type " + algorithm + ", which works only through the agent");
        }
        KeyPair keys = pair();
        Signature signature = known.newSignature();
        signature.initSign(keys.getPrivate());
        signature.update(data);
        return new Buffer.PlainBuffer()
                .putString(algorithm)
                .putBytes(signature.encode(signature.sign()))
                .getCompactData();
    }

    private synchronized KeyPair pair() throws IOException {
        if (problem != null) {
            throw problem;
        } else if (pair == null) {
            try {
                pair = encrypted ? unlock() : decode(null);
            } catch (IOException e) {
                problem = e;
                throw e;
            }
        }
        return pair;
    }

    private KeyPair unlock() throws IOException {
        Optional<Secret> given = caller.variable(PASSPHRASE).map(Secret::new);
        Optional<KeyPair> opened = given.isPresent() ? attempt(given.get()) : Optional.empty();
        String trouble = given.isPresent()
                ? "does not open with " + PASSPHRASE
                : "needs a passphrase: add it to the agent, set " + PASSPHRASE + ", or run at a terminal";
        for (int tries = 0; opened.isEmpty() && tries < TRIES; tries++) {
            Optional<Secret> typed =
                    operator.askSecret((tries == 0 ? "" : "Wrong. ") + "Passphrase for " + path + ": ");
            if (typed.isEmpty()) {
                break;
            }
            opened = attempt(typed.get());
            trouble = "does not open with that passphrase";
        }
        if (opened.isEmpty()) {
            throw new IOException(trouble);
        }
        return opened.get();
    }

    private Optional<KeyPair> attempt(Secret passphrase) throws IOException {
        if (text.contains("BEGIN ENCRYPTED") && passphrase.reveal().chars().anyMatch(c -> c > '~')) {
            throw new IOException("is PKCS #8 with a passphrase beyond ASCII" + CONVERT);
        }
        try {
            return Optional.of(decode(passphrase));
        } catch (IOException e) {
            return Optional.empty();
        }
    }

    private KeyPair decode(@Nullable Secret passphrase) throws IOException {
        char[] phrase = passphrase == null ? null : passphrase.reveal().toCharArray();
        if (passphrase != null && text.contains("DEK-Info:")) {
            // The reader of this old format takes each character for a byte.
            phrase = new String(passphrase.reveal().getBytes(UTF_8), ISO_8859_1).toCharArray();
        }
        FileKeyProvider file = OPENSSH.matcher(text).find() ? new OpenSSHKeyV1KeyFile() : new PKCS8KeyFile();
        try {
            file.init(new StringReader(text), phrase == null ? null : PasswordUtils.createOneOff(phrase));
            return new KeyPair(file.getPublic(), file.getPrivate());
        } catch (IOException | RuntimeException e) {
            throw new IOException("cannot be read: " + Failure.describe(e), e);
        }
    }
}
