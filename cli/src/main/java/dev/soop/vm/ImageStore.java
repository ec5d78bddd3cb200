package dev.soop.vm;

import static java.util.stream.Collectors.joining;

import dev.soop.base.Caller;
import dev.soop.base.Failure;
import dev.soop.base.Folders;
import dev.soop.base.Io;
import dev.soop.definition.Names;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Machine images on this machine, in {@code NAME/VERSION/}. Versions count up from 1 and are never overwritten. */
public final class ImageStore {
    private static final Pattern NAME = Pattern.compile(Names.IMAGE);
    private static final Pattern VERSION = Pattern.compile("[1-9][0-9]{0,8}");

    private final Path root;

    public ImageStore(Path root) {
        this.root = root.toAbsolutePath();
    }

    public static ImageStore of(Caller caller) {
        return new ImageStore(caller.variable("OVF_STORE")
                .map(typed -> caller.path(caller.directory(), typed))
                .orElseGet(() -> caller.soopHome().resolve("images")));
    }

    public Path root() {
        return root;
    }

    /**
     * The image that {@code NAME@VERSION} names, or the newest version of {@code NAME}.
     *
     * @throws Failure if there is none
     */
    public StoredImage get(String reference) {
        return find(reference).orElseThrow(() -> missing(reference));
    }

    public Optional<StoredImage> find(String reference) {
        String name = nameIn(reference);
        return matching(reference).stream().reduce(Math::max).map(version -> load(name, version));
    }

    /** The newest version that a definition with this fingerprint made. Damaged records do not count. */
    public Optional<StoredImage> builtFrom(String name, String fingerprint) {
        return versions(name, damaged -> {}).stream()
                .filter(image -> image.fingerprint().equals(fingerprint))
                .reduce((older, newer) -> newer);
    }

    /** Like {@link #builtFrom}, but only if no other version is newer, so that the bare name means this one. */
    public Optional<StoredImage> newestFrom(String name, String fingerprint) {
        return builtFrom(name, fingerprint)
                .filter(image -> versionsIn(home(name)).stream().allMatch(version -> version <= image.version()));
    }

    /** Every version of every image, by name and then oldest first. */
    public List<StoredImage> list(Consumer<Failure> unreadable) {
        return names().stream()
                .flatMap(name -> versions(name, unreadable).stream())
                .toList();
    }

    /** Claims the next version. */
    public ImageDraft draft(String name) throws IOException {
        return ImageDraft.open(name, home(name));
    }

    /**
     * Each {@code NAME@VERSION} that {@link #remove} would take, damaged or not.
     *
     * @throws Failure if there is none
     */
    public List<String> named(String reference) {
        List<Integer> versions = matching(reference);
        if (versions.isEmpty()) {
            throw missing(reference);
        }
        return versions.stream()
                .map(version -> nameIn(reference) + "@" + version)
                .toList();
    }

    /**
     * Removes {@code NAME@VERSION}, or every version of {@code NAME}, and returns what went.
     *
     * @throws Failure before anything is removed, if a VM is linked to one of them
     */
    public List<String> remove(String reference) {
        String name = nameIn(reference);
        List<String> removed = named(reference);
        List<Integer> versions = matching(reference);
        for (int version : versions) {
            List<Path> holders = StoredImage.holders(folder(name, version));
            if (!holders.isEmpty()) {
                throw Failure.badInput("image " + name + "@" + version + " holds the disks of these VMs:"
                        + holders.stream()
                                .map(holder -> "\n  " + holder)
                                .sorted()
                                .collect(joining())
                        + "\nDestroy their domains first.");
            }
        }
        Io.run("cannot remove image " + reference, () -> {
            Path trash = Files.createDirectories(home(name).resolve(".removed"));
            for (int version : versions) {
                Files.move(
                        folder(name, version),
                        trash.resolve(UUID.randomUUID().toString()),
                        StandardCopyOption.ATOMIC_MOVE);
            }
            BoxCatalog.write(name, home(name));
            for (Path old : Folders.list(trash)) {
                Folders.delete(old);
            }
        });
        return removed;
    }

    /** The file to give to {@code vagrant box add}. It exists while a version has a box. */
    public Path catalog(String name) {
        return home(name).resolve(BoxCatalog.FILE);
    }

    /** @throws Failure if no image can have this name */
    public static void checkName(String name) {
        if (!NAME.matcher(name).matches()) {
            throw Failure.badInput("\"" + name + "\" cannot name an image. Use at most 63 lower-case letters and"
                    + " digits, with - . or _ between them, such as debian-12.");
        }
    }

    /** OVF_STORE may name a folder that holds other things, which are never taken for images, nor removed. */
    static List<Integer> versionsIn(Path home) {
        return numbers(home).stream()
                .filter(number -> Files.exists(home.resolve(number + "/" + ImageRecord.FILE)))
                .toList();
    }

    static List<Integer> numbers(Path folder) {
        return entries(folder, VERSION).map(Integer::valueOf).sorted().toList();
    }

    private static Stream<String> entries(Path folder, Pattern wanted) {
        try {
            return Folders.list(folder).stream()
                    .map(entry -> String.valueOf(entry.getFileName()))
                    .filter(wanted.asMatchPredicate());
        } catch (NotDirectoryException e) {
            throw Failure.badInput(folder
                    + " is a file where the image store needs a folder. Move it, or set OVF_STORE to another folder.");
        } catch (IOException e) {
            throw Failure.failed("cannot read the image store", e);
        }
    }

    private List<String> names() {
        return entries(root, NAME)
                .filter(name ->
                        Files.isDirectory(home(name)) && !versionsIn(home(name)).isEmpty())
                .toList();
    }

    private List<StoredImage> versions(String name, Consumer<Failure> unreadable) {
        List<StoredImage> images = new ArrayList<>();
        for (int version : versionsIn(home(name))) {
            try {
                images.add(load(name, version));
            } catch (Failure e) {
                unreadable.accept(e);
            }
        }
        return images;
    }

    private List<Integer> matching(String reference) {
        String name = nameIn(reference);
        if (name.equals(reference)) {
            return versionsIn(home(name));
        }
        String version = reference.substring(name.length() + 1);
        if (!VERSION.matcher(version).matches()) {
            throw Failure.badInput(
                    "\"" + reference + "\" names no version. Versions count from 1, as in " + name + "@1.");
        }
        return versionsIn(home(name)).stream()
                .filter(Integer.valueOf(version)::equals)
                .toList();
    }

    private Failure missing(String reference) {
        String name = nameIn(reference);
        List<Integer> versions = versionsIn(home(name));
        List<String> known = versions.isEmpty()
                ? names()
                : versions.stream().map(version -> name + "@" + version).toList();
        return Failure.badInput("there is no image " + reference + " in " + root + "."
                + (known.isEmpty() ? "" : " It has " + String.join(", ", known) + ".")
                + (versions.isEmpty()
                        ? " Make it with `soop image build " + name + "` or `soop image import " + name + " DISK`."
                        : ""));
    }

    private static String nameIn(String reference) {
        return reference.split("@", 2)[0];
    }

    private StoredImage load(String name, int version) {
        return new StoredImage(name, version, folder(name, version));
    }

    private Path folder(String name, int version) {
        return home(name).resolve(String.valueOf(version));
    }

    private Path home(String name) {
        checkName(name);
        return root.resolve(name);
    }
}
