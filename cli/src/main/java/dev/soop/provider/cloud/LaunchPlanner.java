package dev.soop.provider.cloud;

import dev.soop.base.Caller;
import dev.soop.base.Failure;
import dev.soop.base.Secret;
import dev.soop.definition.CloudSettings;
import dev.soop.definition.NodeId;
import dev.soop.provider.Provider;
import dev.soop.provider.guest.BootKey;
import dev.soop.provider.guest.UserData;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Says what to launch. Nothing is made until all of it is known to be possible. */
record LaunchPlanner(Caller caller, String environment, CloudSettings settings, SshAccess access) {
    Cloud.Launch fresh(Provider.Order order) {
        return launch(order.id(), type(order), null, null);
    }

    String type(Provider.Order order) {
        return Optional.ofNullable(settings.sizes().get(order.size()))
                .orElseThrow(
                        () -> Failure.badInput("%s is %s, which environment %s does not define. Set sizes.%s there."
                                .formatted(order.id(), order.size(), environment, order.size())));
    }

    Cloud.Launch launch(NodeId node, String type, @Nullable String image, @Nullable String replaces) {
        BootKey key = BootKey.generate();
        Map<String, String> tags = new TreeMap<>(Tags.of(environment, node));
        tags.put(Tags.OWNER, caller.user().replaceAll("[^\\w.@+-]", "_"));
        tags.put(TaggedInstance.LOGIN, access.login());
        tags.put(TaggedInstance.BOOT_KEY, key.publicHalf().toString());
        tags.put(TaggedInstance.SSH_FROM, FirewallRules.digest(settings));
        if (replaces != null) {
            tags.put(TaggedInstance.REPLACES, replaces);
        }
        Secret userData = new UserData(node, access.login(), access.authorizedKeys(node), key).document();
        return new Cloud.Launch(node, type, image, userData, tags, replaces);
    }
}
