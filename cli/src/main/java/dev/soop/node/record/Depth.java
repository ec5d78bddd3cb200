package dev.soop.node.record;

import java.util.Locale;
import org.apiguardian.api.API;

/** How closely a report looks at the files of a node's current releases. */
@API(status = API.Status.INTERNAL)
public enum Depth {
    /** Not at all. */
    QUICK,
    /** It reads those whose inode, size or time of change is not what it was when they were verified. */
    STAMPS,
    /** It reads every one. */
    ALL;

    String word() {
        return name().toLowerCase(Locale.ROOT);
    }
}
