package dev.soop.node;

import static java.util.Objects.requireNonNull;

import dev.soop.base.Failure;
import dev.soop.base.Json;
import dev.soop.base.Secret;
import dev.soop.definition.NodeId;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * The file record.json on a node. With the provider's tags it is all the state there is.
 *
 * @param service the same on every node of the service, so that any one of them can tell it
 * @param placements what this node runs in each deployment, newest first
 * @param tenancy the same on every node of the domain; null in the records of earlier releases
 */
public record NodeRecord(
        int format,
        ServiceRecord service,
        List<Placement> placements,
        @Nullable Tenancy tenancy) {
    public static final int FORMAT = 1;

    public NodeRecord(int format, ServiceRecord service, List<Placement> placements) {
        this(format, service, placements, null);
    }

    public record Placement(int serial, String version, List<Unit> units) {}

    public Optional<Placement> placement(int serial) {
        return placements.stream()
                .filter(placement -> placement.serial() == serial)
                .findFirst();
    }

    @API(status = API.Status.INTERNAL)
    public static NodeRecord parse(NodeId node, String json) {
        try {
            if (!(Json.readObject(json).get("format") instanceof Integer format)) {
                throw new IOException("it has no format number");
            }
            if (format > FORMAT) {
                throw Failure.badInput("%s was deployed by a newer soop (record format %d; this one reads %d)."
                                .formatted(node, format, FORMAT)
                        + " Upgrade soop.");
            }
            NodeRecord record = Json.read(NodeRecord.class, json);
            record.requireFields();
            return record;
        } catch (IOException | NullPointerException e) {
            // The parser's message would quote the record, which holds secrets.
            throw damaged(node);
        }
    }

    @API(status = API.Status.INTERNAL)
    public static NodeFailure damaged(NodeId node) {
        return new NodeFailure(
                NodeFailure.Kind.OTHER,
                node + ": its record.json is damaged. Leave the file where it is: a deploy mends it from a copy.");
    }

    /** A changed letter in a key leaves good JSON that lacks a field. */
    private void requireFields() {
        requireNonNull(service.history());
        service.secrets().map(Secret::reveal).forEach(Objects::requireNonNull);
        service.environments().forEach(Objects::requireNonNull);
        service.deployments().stream().map(Deployment::label).forEach(Objects::requireNonNull);
        placements.forEach(placement -> placement.units().forEach(unit -> requireNonNull(unit.release())));
    }
}
