package dev.soop.definition;

import java.util.List;
import org.apiguardian.api.API;

/**
 * The nodes of one kind in a service.
 *
 * @param maxInFlight how many are upgraded at once after the canary; {@link #ALL} also skips the canary
 */
public record Role(String name, List<String> components, int count, String size, int maxInFlight) {
    public static final int ALL = Integer.MAX_VALUE;

    @API(status = API.Status.INTERNAL)
    public static final List<String> SIZES = List.of("small", "medium", "large");
}
