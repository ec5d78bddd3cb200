package dev.soop.base;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.apiguardian.api.API;

/**
 * A file on this machine, as one system call describes it.
 *
 * @param stamp changes with every write, also one that keeps the size and sets the time of modification back
 */
@API(status = API.Status.INTERNAL)
public record StampedFile(Path path, int mode, long size, Instant changed, String stamp) implements Content {
    private static final int TYPE = 0170000;

    /** Does not follow a link. */
    public static StampedFile of(Path path) throws IOException {
        Map<String, Object> stat =
                Files.readAttributes(path, "unix:mode,ino,size,lastModifiedTime,ctime", LinkOption.NOFOLLOW_LINKS);
        FileTime changed = (FileTime) requireNonNull(stat.get("ctime"));
        FileTime modified = (FileTime) requireNonNull(stat.get("lastModifiedTime"));
        long size = (Long) requireNonNull(stat.get("size"));
        return new StampedFile(
                path,
                (Integer) requireNonNull(stat.get("mode")),
                size,
                changed.toInstant(),
                stat.get("ino") + " " + size + " " + modified.to(TimeUnit.NANOSECONDS) + " "
                        + changed.to(TimeUnit.NANOSECONDS));
    }

    public boolean isLink() {
        return (mode & TYPE) == 0120000;
    }

    public boolean isFolder() {
        return (mode & TYPE) == 0040000;
    }

    public boolean isRegular() {
        return (mode & TYPE) == 0100000;
    }

    @Override
    public InputStream open() throws IOException {
        return Files.newInputStream(path);
    }
}
