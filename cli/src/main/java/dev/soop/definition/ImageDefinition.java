package dev.soop.definition;

import dev.soop.base.Caller;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How a machine image is made: {@code base-images/NAME/image.yaml}, with the files that it names.
 *
 * @param variables by name; the built-in ones are not among them
 * @param timeout from power on to power off
 */
public record ImageDefinition(
        String name,
        String osType,
        Iso iso,
        int cpus,
        int memoryMiB,
        int diskMiB,
        Duration timeout,
        Map<String, Variable> variables,
        Answers answers,
        List<BootKeys.Step> boot,
        List<PostInstall> scripts) {

    public static final String USER = "BUILD_USER";
    public static final String PUBLIC_KEY = "BUILD_PUBLIC_KEY";
    public static final String HOST_KEY = "BUILD_HOST_KEY";
    public static final String SETUP = "BUILD_SETUP";

    static final List<String> BUILT_IN = List.of(USER, PUBLIC_KEY, HOST_KEY, SETUP);

    /**
     * @param from an http, https or file address
     * @param checksum only a file may lack one
     */
    public record Iso(URI from, @Nullable Checksum checksum) {
        public Optional<Path> file() {
            return from.getScheme().equals("file") ? Optional.of(Path.of(from)) : Optional.empty();
        }

        /** Empty for an address that is malformed, holds a password, or is neither http, https nor file. */
        public static Optional<URI> locate(String typed, Caller caller, Path base) {
            try {
                if (!typed.matches("(?s)[A-Za-z][A-Za-z0-9+.-]*://.*")) {
                    return Optional.of(caller.path(base, typed).toUri()).filter(any -> !typed.isEmpty());
                } else if (typed.startsWith("file:")) {
                    return Optional.of(Path.of(URI.create(typed)).toUri());
                }
                return Optional.of(URI.create(typed))
                        .filter(address -> address.getScheme().matches("https?")
                                && address.getHost() != null
                                && address.getUserInfo() == null);
            } catch (IllegalArgumentException e) {
                return Optional.empty();
            }
        }
    }

    /** @param bits 256 or 512, of SHA-2 */
    public record Checksum(int bits, String digits) {
        public static final String FORM = "sha256: and 64 hexadecimal digits, or sha512: and 128";

        public static Optional<Checksum> parse(String typed) {
            String text = typed.toLowerCase(Locale.ROOT);
            String digits = text.substring(text.indexOf(':') + 1).strip();
            return text.matches("(sha256: ?)?[0-9a-f]{64}|(sha512: ?)?[0-9a-f]{128}")
                    ? Optional.of(new Checksum(4 * digits.length(), digits))
                    : Optional.empty();
        }

        @Override
        public String toString() {
            return "sha" + bits + ":" + digits;
        }
    }

    /** @param fallback null if each build must give the value */
    public record Variable(@Nullable String fallback, boolean secret) {}

    /** How the answer file reaches the installer. */
    public enum Via {
        OEMDRV,
        FLOPPY,
        INITRD
    }

    /**
     * @param fileName what the installer looks for
     * @param initrd the path on the ISO; empty unless that is the way
     */
    public record Answers(String template, Via via, String fileName, String initrd) {}

    public record PostInstall(String name, String text) {}
}
