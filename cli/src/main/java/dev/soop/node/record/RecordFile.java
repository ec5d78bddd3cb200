package dev.soop.node.record;

import org.apiguardian.api.API;

/** The state of a node's record.json. */
@API(status = API.Status.INTERNAL)
public enum RecordFile {
    /** Also where the node never had one. */
    SOUND,
    MISSING,
    DAMAGED
}
