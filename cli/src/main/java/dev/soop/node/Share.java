package dev.soop.node;

import dev.soop.definition.DockerSettings;
import dev.soop.definition.NodeId;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import org.apiguardian.api.API;

/** A node's part of a host that it shares with others: its ports, and its limits. */
@API(status = API.Status.INTERNAL)
public interface Share {
    /** The number that the host gave for a wish; 0 until a wish for any is claimed. */
    int port(PortWish wish);

    /** The node of the host that had a port when the host last answered. */
    Optional<NodeId> holder(int port);

    /** Claims all of these that the node lacks, or none. */
    void claimPorts(Collection<PortWish> wishes);

    /** Gives up the fixed numbers that are not among these. Those that the host picked stay, for a rollback. */
    void keepPorts(Collection<PortWish> wishes);

    Optional<DockerSettings.Size> limits(String size);

    /** How the host fails to keep a node of this size apart from the others. */
    List<String> warnings(String size);
}
