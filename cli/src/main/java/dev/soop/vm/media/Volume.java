package dev.soop.vm.media;

import static java.util.Objects.requireNonNull;

import dev.soop.base.AtomicFile;
import dev.soop.base.Failure;
import dev.soop.base.Io;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;

/** Small volumes that hand a few files to a guest: a cloud-init seed, or an installer's answers. */
public final class Volume {
    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9_]([A-Za-z0-9_.+-]{0,62}[A-Za-z0-9_])?");

    private Volume() {}

    /** Writes a CD with Joliet names, which only this user can read. The same files give the same bytes. */
    public static void iso(Path out, String label, Map<String, byte[]> files) {
        write(out, IsoWriter.of(label(label, 16), checked(files)));
    }

    /** Writes a 1.44 MB floppy with long names, which only this user can read. */
    public static void floppy(Path out, String label, Map<String, byte[]> files) {
        write(out, FloppyWriter.of(label(label, 11), checked(files)));
    }

    private static String label(String label, int longest) {
        if (!label.matches("[A-Za-z0-9_-]{1," + longest + "}")) {
            throw Failure.badInput(
                    "\"" + label + "\" cannot label a volume. Use at most " + longest + " letters, digits, _ and -.");
        }
        return label;
    }

    private static SortedMap<String, byte[]> checked(Map<String, byte[]> files) {
        Set<String> seen = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        for (String name : files.keySet()) {
            if (!NAME.matcher(name).matches()) {
                throw Failure.badInput("\"" + name + "\" cannot name a file on a guest's volume. Use at most 64"
                        + " letters and digits, with _ . + or - between them, and no folder.");
            }
            if (!seen.add(name)) {
                throw Failure.badInput(
                        "two files on a guest's volume are named \"" + name + "\" but for their case. Rename one.");
            }
        }
        return new TreeMap<>(files);
    }

    private static void write(Path out, byte[] bytes) {
        Io.run("cannot write " + out, () -> {
            Files.createDirectories(requireNonNull(out.toAbsolutePath().getParent()));
            AtomicFile.writePrivate(out, bytes);
        });
    }
}
