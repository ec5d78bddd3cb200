package dev.soop.vm;

import dev.soop.base.Folders;
import dev.soop.base.Json;
import dev.soop.base.Sha256;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The next version of an image while its files are written. Nobody sees it until it is published whole. */
public final class ImageDraft implements AutoCloseable {
    private static final Pattern FOLDER = Pattern.compile("\\.draft-([0-9]+)-([0-9]+)");
    private static final String CLAIMS = ".claims";

    private final String name;
    private final int version;
    private final Path home;
    private final Path folder;
    private final FileChannel claim;
    private boolean published;

    private ImageDraft(String name, int version, Path home, FileChannel claim) {
        this.name = name;
        this.version = version;
        this.home = home;
        this.folder =
                home.resolve(".draft-" + version + "-" + ProcessHandle.current().pid());
        this.claim = claim;
    }

    /** A published version's claim outlives it, so that Vagrant and Glance never see two images under one number. */
    static ImageDraft open(String name, Path home) throws IOException {
        Path claims = Files.createDirectories(home.resolve(CLAIMS));
        sweep(home);
        int last = Stream.concat(ImageStore.numbers(home).stream(), ImageStore.numbers(claims).stream())
                .reduce(0, Math::max);
        for (int version = last + 1; ; version++) {
            FileChannel claim;
            try {
                claim = FileChannel.open(
                        claims.resolve(String.valueOf(version)),
                        StandardOpenOption.CREATE_NEW,
                        StandardOpenOption.WRITE);
            } catch (FileAlreadyExistsException taken) {
                continue;
            }
            ImageDraft draft = new ImageDraft(name, version, home, claim);
            try {
                claim.lock();
                Files.createDirectories(draft.scratch());
                return draft;
            } catch (IOException e) {
                draft.close();
                throw e;
            }
        }
    }

    /** Removes the drafts of processes that were killed, whose locks are free. */
    private static void sweep(Path home) throws IOException {
        String self = String.valueOf(ProcessHandle.current().pid());
        for (Path entry : Folders.list(home)) {
            Matcher draft = FOLDER.matcher(String.valueOf(entry.getFileName()));
            // Closing a file drops every lock that this process has on it, so its own claims are not even opened.
            if (draft.matches() && !draft.group(2).equals(self)) {
                try (FileChannel claim =
                        FileChannel.open(home.resolve(CLAIMS).resolve(draft.group(1)), StandardOpenOption.WRITE)) {
                    if (claim.tryLock() != null) {
                        Folders.delete(entry);
                    }
                } catch (IOException | OverlappingFileLockException e) {
                    // It is another user's, or somebody else is removing it.
                }
            }
        }
    }

    public String name() {
        return name;
    }

    public int version() {
        return version;
    }

    /** Where to write the file of this kind. */
    public Path file(ImageKind kind) {
        return folder.resolve(name + "-" + version + "." + kind.extension());
    }

    /** A folder on the store's file system for work in between, which is not published. */
    public Path scratch() {
        return folder.resolve("scratch");
    }

    public StoredImage publish(String fingerprint, ImageHardware hardware, long diskBytes) throws IOException {
        Folders.delete(scratch());
        List<ImageRecord.StoredFile> files = new ArrayList<>();
        StringBuilder sums = new StringBuilder();
        for (ImageKind kind : ImageKind.values()) {
            Path file = file(kind);
            if (Files.exists(file)) {
                String sha256 = seal(file, sums);
                StoredImage.noteChecked(file, StoredImage.state(file, sha256));
                files.add(new ImageRecord.StoredFile(
                        kind.extension(), String.valueOf(file.getFileName()), Files.size(file), sha256));
            }
        }
        String now = Instant.now().truncatedTo(ChronoUnit.SECONDS).toString();
        ImageRecord record = new ImageRecord(ImageRecord.FORMAT, now, fingerprint, hardware, diskBytes, files);
        seal(Files.writeString(folder.resolve(ImageRecord.FILE), Json.pretty(record) + "\n"), sums);
        seal(Files.writeString(folder.resolve("SHA256SUMS"), sums), new StringBuilder());
        Path target = Files.move(folder, home.resolve(String.valueOf(version)), StandardCopyOption.ATOMIC_MOVE);
        published = true;
        BoxCatalog.write(name, home);
        return new StoredImage(name, version, target);
    }

    /** Puts a file on the disk for good, makes it read-only, and adds its line to the checksums. */
    private static String seal(Path file, StringBuilder sums) throws IOException {
        try (FileChannel channel = FileChannel.open(file);
                InputStream in = Files.newInputStream(file)) {
            channel.force(true);
            Set<PosixFilePermission> mode = Files.getPosixFilePermissions(file);
            mode.retainAll(PosixFilePermissions.fromString("r--r--r--"));
            Files.setPosixFilePermissions(file, mode);
            String sha256 = Sha256.of(in);
            sums.append(sha256).append("  ").append(file.getFileName()).append('\n');
            return sha256;
        }
    }

    @Override
    public void close() throws IOException {
        try (claim) {
            if (!published) {
                Folders.delete(folder);
                Files.deleteIfExists(home.resolve(CLAIMS).resolve(String.valueOf(version)));
            }
        }
    }
}
