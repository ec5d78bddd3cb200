package dev.soop.definition;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The keys that every cloud has. Ranges are IPv4, in CIDR notation.
 *
 * @param image an id or a name
 * @param sizes the cloud's type for small, medium and large
 * @param diskGigabytes null leaves it to the cloud
 * @param sshFrom who may reach SSH
 * @param publicFrom who may reach public ports
 * @param egress where other environments see connections of nodes without a public address come from
 * @param authorizedKeys public keys that may log in to new machines, beside that of whoever launches them
 */
public record CloudSettings(
        SshSettings ssh,
        String image,
        Map<String, String> sizes,
        @Nullable Integer diskGigabytes,
        List<String> zones,
        List<String> sshFrom,
        List<String> publicFrom,
        List<String> egress,
        List<String> authorizedKeys) {}
