package dev.soop.provider.aws;

import dev.soop.base.Caller;
import dev.soop.definition.AwsSettings;
import dev.soop.definition.NodeId;
import dev.soop.provider.Check;
import dev.soop.provider.Listing;
import dev.soop.provider.cloud.Cloud;
import dev.soop.provider.cloud.Tags;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apiguardian.api.API;

/** EC2 in one region. Nothing is read or sent before the first call. */
public final class AwsCloud implements Cloud {
    private final AwsSettings settings;
    private final Ec2 ec2;
    private final Subnets subnets;
    private final SecurityGroups groups;
    private final MachineImages images;
    private final Instances instances;

    public AwsCloud(Caller caller, String environment, AwsSettings settings) {
        this(caller, environment, settings, Duration.ofSeconds(30));
    }

    /** @param lag how long EC2 may take to show a change */
    public AwsCloud(Caller caller, String environment, AwsSettings settings, Duration lag) {
        this.settings = settings;
        ec2 = new Ec2(new AwsAccount(caller, settings), environment, lag);
        subnets = new Subnets(ec2, settings);
        groups = new SecurityGroups(ec2, subnets);
        images = new MachineImages(ec2, settings);
        instances = new Instances(ec2);
    }

    @Override
    public List<Check> checks() {
        return List.of(new Check("image", () -> images.base().text("imageId")), new Check("network", subnets::vpc));
    }

    @Override
    public List<Instance> instances(String domain) {
        return instances.living(domain);
    }

    @Override
    public List<Listing.Origin> origins() {
        return instances.origins();
    }

    @Override
    public void prepare(String domain) {
        groups.prepare(domain);
    }

    @Override
    public List<String> alsoCreates(String domain, List<NodeId> nodes) {
        if (nodes.isEmpty()) {
            return List.of();
        }
        List<String> made = new ArrayList<>();
        String vpc = subnets.vpc();
        if (groups.all(domain).isEmpty()) {
            made.add("security group " + groups.name(domain) + " in " + vpc);
        }
        made.add((nodes.size() == 1 ? "1 encrypted gp3 volume" : nodes.size() + " encrypted gp3 volumes") + " from "
                + images.base().text("imageId"));
        return made;
    }

    @Override
    public void admit(String domain, Set<Rule> rules, boolean exactly) {
        groups.admit(domain, rules, exactly);
    }

    @Override
    @API(status = API.Status.INTERNAL)
    public void checkLaunch(Launch launch) {
        new LaunchRequest(
                        settings,
                        launch,
                        images.base(),
                        subnets.choose(launch.node(), launch.type()),
                        "",
                        launch.tags())
                .query();
    }

    @Override
    public Instance launch(Launch launch) {
        NodeId node = launch.node();
        Map<String, String> tags = new TreeMap<>(Map.of("Name", node.name()));
        tags.putAll(launch.tags());
        tags.putAll(Tags.of(ec2.environment(), node));
        Xml image = launch.image() == null ? images.base() : images.require(launch.image());
        LaunchRequest request = new LaunchRequest(
                settings, launch, image, subnets.choose(node, launch.type()), groups.prepare(node.domain()), tags);
        Instance instance = new InstanceLauncher(ec2, instances, request).run();
        instances.expect(instance);
        return instance;
    }

    @Override
    public Instance awaitRunning(Instance instance) {
        return instances.awaitRunning(instance);
    }

    @Override
    public void tag(Instance instance, String key, String value) {
        instances.tag(instance, key, value);
    }

    @Override
    public void terminate(Instance instance) {
        instances.terminate(instance);
    }

    @Override
    public List<Image> images(String domain) {
        return images.all(domain);
    }

    @Override
    public Image capture(Instance instance, String name, Map<String, String> tags) {
        return images.capture(instance, name, tags);
    }

    @Override
    public void awaitUsable(Image image) {
        images.awaitUsable(image);
    }

    @Override
    public void delete(Image image) {
        images.delete(image);
    }

    @Override
    public void cleanUp(String domain) {
        new ResourceCleanup(ec2, instances, images, groups).remove(domain);
    }

    @Override
    public void close() {
        ec2.close();
    }
}
