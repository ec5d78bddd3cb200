package dev.soop.definition;

import dev.soop.definition.yaml.Scalars;
import dev.soop.definition.yaml.Value;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * Nodes are EC2 instances.
 *
 * @param region null leaves it to the variables and the profile
 * @param subnets none for those of the default VPC
 * @param publicAddress null leaves it to each subnet
 * @param imageOwners whose images a name may match
 */
public record AwsSettings(
        CloudSettings cloud,
        @Nullable String region,
        List<String> subnets,
        @Nullable URI endpoint,
        @Nullable String profile,
        @Nullable Boolean publicAddress,
        List<String> imageOwners)
        implements ProviderSettings {
    public static final String REGION = "[a-z]{2,}(-[a-z]+)+-[0-9]+";

    @API(status = API.Status.INTERNAL)
    public static final List<String> KEYS = Stream.concat(
                    CloudSettings.KEYS.stream(),
                    Stream.of("region", "subnet", "endpoint", "profile", "publicAddress", "imageOwners"))
            .toList();

    private static final Map<String, String> SIZES =
            Map.of("small", "t3.small", "medium", "t3.medium", "large", "t3.large");

    @Override
    public String name() {
        return "aws";
    }

    public boolean imageIsId() {
        return cloud.image().matches("ami-[0-9a-f]{8,17}");
    }

    /** An API's URL, whose path is never empty because it is signed. */
    public static Optional<URI> parseEndpoint(String typed) {
        try {
            URI uri = new URI(typed.endsWith("/") ? typed : typed + "/");
            boolean plain = uri.getUserInfo() == null && uri.getQuery() == null && uri.getFragment() == null;
            return typed.matches("https?://.+") && uri.getHost() != null && plain ? Optional.of(uri) : Optional.empty();
        } catch (URISyntaxException e) {
            return Optional.empty();
        }
    }

    @API(status = API.Status.INTERNAL)
    public static AwsSettings read(Value file, Workspace workspace) {
        AwsSettings settings = new AwsSettings(
                CloudSettings.read(file, workspace, SIZES),
                Scalars.matching(file.get("region"), "a region, such as eu-west-1", REGION)
                        .orElse(null),
                each(file.get("subnet"), "a subnet's id, such as subnet-0a1b2c3d", "subnet-[0-9a-f]{8,17}"),
                Scalars.parse(
                                file.get("endpoint"),
                                "an http or https URL without a login or a query",
                                AwsSettings::parseEndpoint)
                        .orElse(null),
                Scalars.matching(file.get("profile"), "the name of a profile", "[^-\\s].*")
                        .orElse(null),
                Scalars.flag(file.get("publicAddress")).orElse(null),
                each(
                        file.get("imageOwners"),
                        "an account id of 12 digits, self, amazon or aws-marketplace",
                        "[0-9]{12}|self|amazon|aws-marketplace"));
        if (!settings.cloud.image().isEmpty()
                && !settings.imageIsId()
                && file.get("imageOwners").items().isEmpty()) {
            file.get("image")
                    .reject("an image given by name needs imageOwners, because anyone can publish one under any name."
                            + " List the accounts that you trust, or give the image's id.");
        }
        return settings;
    }

    private static List<String> each(Value list, String expected, String pattern) {
        return list.items().stream()
                .flatMap(item -> Scalars.matching(item, expected, pattern).stream())
                .distinct()
                .toList();
    }
}
