package dev.soop.vm;

import dev.soop.base.Failure;
import dev.soop.base.Folders;
import dev.soop.base.Io;
import dev.soop.base.Sha256;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** One version of an image. Its files never change. */
public final class StoredImage {
    private final String name;
    private final int version;
    private final Path folder;
    private final ImageRecord record;

    StoredImage(String name, int version, Path folder) {
        this.name = name;
        this.version = version;
        this.folder = folder;
        this.record = ImageRecord.read(folder);
    }

    public String name() {
        return name;
    }

    public int version() {
        return version;
    }

    /** {@code NAME@VERSION} */
    public String reference() {
        return name + "@" + version;
    }

    public Path folder() {
        return folder;
    }

    /** When it was stored, in ISO 8601. */
    public String created() {
        return record.created();
    }

    public String fingerprint() {
        return record.fingerprint();
    }

    public ImageHardware hardware() {
        return record.hardware();
    }

    /** The disk's size as a guest sees it. */
    public long diskBytes() {
        return record.diskBytes();
    }

    public List<ImageKind> kinds() {
        return Stream.of(ImageKind.values()).filter(this::has).toList();
    }

    public boolean has(ImageKind kind) {
        return record.storedFile(kind).isPresent();
    }

    public String sha256(ImageKind kind) {
        return storedFile(kind).sha256();
    }

    public long bytes(ImageKind kind) {
        return storedFile(kind).bytes();
    }

    /** Where the file is, for showing. To use it, call {@link #file}. */
    public Path path(ImageKind kind) {
        return folder.resolve(storedFile(kind).name());
    }

    /**
     * The file, checked against its checksum unless its size and time are those of the last check.
     *
     * @throws Failure if the image has no such file, or it is damaged
     */
    public Path file(ImageKind kind) {
        Path file = path(kind);
        String again = " Remove it with `soop image remove " + reference() + "`, and build or import it again.";
        try {
            String state = state(file, sha256(kind));
            if (!wasChecked(file, state)) {
                try (InputStream in = Files.newInputStream(file)) {
                    if (!Sha256.of(in).equals(sha256(kind))) {
                        throw Failure.failed(
                                "image " + this + " is damaged: " + file + " does not match its checksum." + again);
                    }
                }
                noteChecked(file, state);
            }
            return file;
        } catch (IOException e) {
            throw Failure.failed("cannot read image " + this + ": " + Failure.describe(e) + "." + again);
        }
    }

    /** Notes that a VM's disk is backed by this image. The image is not removed while {@code holder} exists. */
    public void link(Path holder) {
        Path target = holder.toAbsolutePath().normalize();
        try {
            Path links = Files.createDirectories(folder.resolve(".links"));
            Files.createSymbolicLink(links.resolve(Sha256.of(target.toString()).substring(0, 16)), target);
        } catch (FileAlreadyExistsException e) {
            // It is noted already.
        } catch (IOException e) {
            // A team's store may be read-only to those who use it.
            if (Files.isWritable(folder)) {
                throw Failure.failed("cannot note that " + holder + " uses image " + this, e);
            }
        }
    }

    /** What was given to {@link #link} and still exists. */
    public List<Path> holders() {
        return holders(folder);
    }

    static List<Path> holders(Path folder) {
        return Io.get("cannot tell which VMs use " + folder, () -> {
            List<Path> holders = new ArrayList<>();
            for (Path link : Folders.list(folder.resolve(".links"))) {
                // Another user's VM may be where this one cannot look.
                if (Files.isSymbolicLink(link) && !Files.notExists(link)) {
                    holders.add(Files.readSymbolicLink(link));
                }
            }
            return holders;
        });
    }

    static String state(Path file, String sha256) throws IOException {
        BasicFileAttributes now = Files.readAttributes(file, BasicFileAttributes.class);
        return sha256 + " " + now.size() + " " + now.lastModifiedTime() + "\n";
    }

    static void noteChecked(Path file, String state) {
        try {
            Files.writeString(note(file), state);
        } catch (IOException e) {
            // Without the note, the next use hashes the file again.
        }
    }

    private static boolean wasChecked(Path file, String state) {
        try {
            return Files.readString(note(file)).equals(state);
        } catch (IOException e) {
            return false;
        }
    }

    private static Path note(Path file) {
        return file.resolveSibling("." + file.getFileName() + ".checked");
    }

    private ImageRecord.StoredFile storedFile(ImageKind kind) {
        return record.storedFile(kind)
                .orElseThrow(() -> Failure.badInput("image " + this + " has no " + kind.extension()
                        + " file. With qemu-img installed, make a version that has one: soop image import " + name + " "
                        + (kinds().isEmpty() ? "DISK" : path(kinds().get(0)))));
    }

    @Override
    public String toString() {
        return reference();
    }
}
